from collections.abc import Iterator
from datetime import date

from django.db.models import Count, Sum

from accesstariff.core.db.records import visible
from accesstariff.core.links import link
from accesstariff.core.values.money import dollars
from accesstariff.core.values.words import counted
from accesstariff.core.web.worklist import Item
from billing.invoices.selectors import issued_invoices
from billing.runs.models import Draft, Hold, Variance
from billing.runs.worklist.guide import FirstStep, steps_to_first_bill
from carriers.directory.models import User

HELD_SHOWN = 5


def first_steps(user: User, today: date) -> list[FirstStep]:
    return [] if issued_invoices().exists() else steps_to_first_bill()


def items(user: User, today: date) -> Iterator[Item]:
    desk = link("runs_draft_changelist")
    held: dict[str, list[Hold]] = {}
    for hold in visible(Hold.objects.select_related("account"), user):
        held.setdefault(hold.account.number, []).append(hold)
    for number, (first, *others) in list(held.items())[:HELD_SHOWN]:
        detail = first.reason + (f" And {len(others)} more." if others else "")
        title = f"The bill of {first.bill_date} for {number} is held"
        yield Item(title, first.link, "runs.view_draft", detail, "Fix", urgent=True)
    if len(held) > HELD_SHOWN:
        yield Item(f"{counted(len(held), 'account')} are held in all", desk, "runs.view_draft", urgent=True)
    drafts = visible(Draft.objects.filter(status="draft"), user).aggregate(
        count=Count("pk"), amount=Sum("total")
    )
    if drafts["count"]:
        title = f"{counted(drafts['count'], 'draft bill')} to review"
        yield Item(title, desk, "runs.view_draft", f"{dollars(drafts['amount'])} in new charges", "Review")
    waiting = Variance.objects.filter(state=Variance.State.WAITING).exclude(invoice__status="void")
    if count := visible(waiting, user).count():
        where = link("runs_variance_changelist", state__exact=Variance.State.WAITING)
        detail = "This release prices some issued bills differently. None is adjusted until you decide."
        yield Item(f"{counted(count, 'upgrade difference')} to decide", where, "runs.view_variance", detail)
