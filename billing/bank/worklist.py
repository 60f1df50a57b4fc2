from collections.abc import Iterator
from datetime import date, timedelta

from django.db.models import Count, Min, Sum

from accesstariff.core.links import link
from accesstariff.core.values.money import dollars
from accesstariff.core.values.words import counted
from accesstariff.core.web.worklist import Item
from billing.bank.models import Credit
from billing.bank.selectors.credits import dropped_after_return, open_returns, unidentified
from carriers.directory.models import User

URGENT_AFTER = timedelta(days=7)


def items(user: User, today: date) -> Iterator[Item]:
    cash = unidentified(user).aggregate(count=Count("pk"), sum=Sum("unassigned"), oldest=Min("received_date"))
    if cash["count"]:
        yield Item(
            f"{dollars(cash['sum'])} of unidentified cash, in {counted(cash['count'], 'credit')}",
            link("bank_credit_changelist", status__exact=Credit.Status.UNIDENTIFIED),
            "bank.view_credit",
            f"The oldest came on {cash['oldest']}. Until it is assigned, its payer still seems to owe it.",
            "Assign",
            urgent=cash["oldest"] <= today - URGENT_AFTER,
        )
    returns = open_returns(user).aggregate(count=Count("pk"), sum=Sum("amount"))
    if returns["count"]:
        yield Item(
            f"The bank took back {dollars(returns['sum'])}, in {counted(returns['count'], 'returned item')}",
            link("bank_returneditem_changelist", is_open__exact=1),
            "bank.view_returneditem",
            "No payment is reversed until you say which it was.",
            "Decide",
            urgent=True,
        )
    for credit in dropped_after_return(user):
        yield Item(
            f"{credit} may be a returned check that was presented again",
            credit.get_absolute_url(),
            "bank.view_credit",
            "It came after the return, and has paid nothing. Choose Undo on its page, and assign it.",
            "Open",
            urgent=True,
        )
