from collections.abc import Iterator
from datetime import date
from typing import Any

from accesstariff.core.db.records import visible
from accesstariff.core.links import link
from accesstariff.core.values.periods import quarter
from accesstariff.core.values.words import counted
from accesstariff.core.web.worklist import Item
from carriers.accounts.models import Account
from carriers.directory.models import User
from carriers.jurisdiction.models import FactorReport, Reminder, ReportRequest
from carriers.jurisdiction.rules.procedure import Procedure
from carriers.jurisdiction.selectors.statuses import quarter_roll
from carriers.jurisdiction.selectors.standings import ladders_begun, standings

PERMISSION = "jurisdiction.view_reportrequest"


def items(user: User, today: date) -> Iterator[Item]:
    if not user.has_perm(PERMISSION):
        return
    answered = ReportRequest.objects.filter(answers__state=FactorReport.State.PENDING).distinct()
    for request in visible(answered, user).select_related("account__customer"):
        yield Item(
            "A factor report is flagged", request.get_absolute_url(), PERMISSION, str(request), "Review"
        )
    for standing in ladders_begun(today, user=user):
        yield case_item(standing.request, standing.ladder, PERMISSION)

    accounts = visible(Account.objects.all(), user)
    covered = quarter(today, -1)
    unsent = Reminder.objects.filter(request__quarter_date=covered.start).exclude(failure="")
    unreached = standings(accounts.filter(pk__in=unsent.values("request__account")), covered, today)
    if failed := [standing for standing in unreached if standing.failure]:
        title = f"{counted(len(failed), 'PIU reminder')} could not be sent"
        yield Item(
            title, link("jurisdiction_reportrequest_quarter"), PERMISSION, failed[0].failure, urgent=True
        )
    roll = quarter_roll(accounts, covered, today)
    for status in ("due", "overdue", "defaulted"):
        if found := [line for line in roll if line.status == status]:
            letters = sum(line.owes_letter for line in found)
            yield Item(
                f"{counted(len(found), 'PIU report')} {status}",
                link("jurisdiction_reportrequest_quarter", status=status),
                PERMISSION,
                f"{counted(letters, 'certified letter')} to mail" if letters else "",
                due=min(line.due_date for line in found),
            )


def case_item(case: Any, procedure: Procedure, permission: str) -> Item:
    step = procedure.awaited
    title, due = (step.awaits, procedure.last_day(step)) if step else ("Decide the next step", None)
    return Item(title, case.get_absolute_url(), permission, str(case), due=due)
