"""Telling a check's second presentation from the first. Staff often date a return when they hear of it."""

from datetime import date

from django.db.models import Q, QuerySet

from accesstariff.core.values.calendars import Calendar
from accesstariff.core.values.periods import DAY
from billing.bank.models import Credit, ReturnedItem
from billing.receivables.models import Entry
from billing.receivables.models.ledger import check_key_of


def reports_after_return(credit: Credit) -> QuerySet[Credit]:
    """The duplicates of a returned credit that may have come after it went back, the earliest first."""
    came = credit.received_date
    # Where the bank has not said, only the next weekday's report is surely of the same deposit.
    went = _day_taken_back(credit, came) or Calendar().add_business_days(came, 1) + DAY
    earliest = max(came + DAY, min(went, credit.returned_date or went))
    return credit.duplicates.filter(received_date__gte=earliest).order_by("received_date", "pk")


def taken_back_before(credit: Credit, keyed: Entry) -> date | None:
    """The day on which the bank took this sum back, after it was keyed and before the credit came."""
    day = _day_taken_back(credit, keyed.entry_date)
    return day if day and day < credit.received_date else None


def _day_taken_back(credit: Credit, since: date) -> date | None:
    items = ReturnedItem.objects.filter(
        Q(credit=None) | Q(credit=credit),
        amount=credit.amount,
        returned_date__gte=since,
        file__backed_out_at=None,
    )
    own = check_key_of(credit.check_number)
    fitting = (item for item in items if not own or check_key_of(item.check_number) in ("", own))
    return min((item.returned_date for item in fitting), default=None)
