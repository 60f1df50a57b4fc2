from datetime import timedelta

from django.db.models import F, Q, QuerySet

from accesstariff.core.db.records import visible
from billing.bank.models import Credit, ReturnedItem
from billing.bank.selectors.twins import counted_credits
from billing.receivables.models import Entry
from billing.receivables.selectors.ledger import payments
from carriers.directory.models import User

RETURNED_WITHIN = timedelta(days=90)


def unidentified(user: User | None = None) -> QuerySet[Credit]:
    return visible(Credit.objects.filter(status=Credit.Status.UNIDENTIFIED), user)


def held_as_cash(user: User | None = None) -> QuerySet[Credit]:
    """The credits whose `unassigned` part the journal shows as unidentified cash, until any return."""
    return visible(Credit.objects.filter(status__in=Credit.HELD).exclude(unassigned=0), user)


def open_returns(user: User | None = None) -> QuerySet[ReturnedItem]:
    return visible(ReturnedItem.objects.filter(is_open=True), user)


def dropped_after_return(user: User | None = None) -> QuerySet[Credit]:
    """Credits that count for nothing because of a return, although they came after it."""
    returned = Credit.objects.filter(status=Credit.Status.RETURNED).order_by()
    itself = returned.filter(returned_date__lt=F("received_date"))
    repeats = returned.filter(returned_date__lt=F("duplicates__received_date"))
    ids = itself.values("pk").union(repeats.values("duplicates"))
    return visible(Credit.objects.filter(pk__in=ids), user)


def returnable(item: ReturnedItem, user: User | None = None) -> tuple[QuerySet[Credit], QuerySet[Entry]]:
    """The credits, and the payments keyed by hand, that the bank may have taken back with this item."""
    days = (item.returned_date - RETURNED_WITHIN, item.returned_date)
    # A check's first presentation may have been taken for the same money as its second.
    firsts = Credit.objects.filter(same_as__received_date__gt=item.returned_date)
    credits = (counted_credits() | firsts).filter(amount=item.amount, received_date__range=days, returns=None)
    is_unmatched = Q(allocation=None) | Q(
        allocation__was_keyed=True, allocation__credit__received_date__gt=item.returned_date
    )
    keyed = payments().filter(is_unmatched, amount=item.amount, entry_date__range=days)
    return visible(credits, user), visible(keyed, user)
