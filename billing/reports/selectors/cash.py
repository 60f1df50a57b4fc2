"""Unidentified cash in the journal. Once it is assigned, its payment takes its place, on the same day."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from operator import attrgetter
from typing import NamedTuple

from django.db.models import Count, QuerySet, Sum

from accesstariff.core.values.periods import Period
from billing.bank.models import Credit
from billing.bank.selectors.credits import held_as_cash
from billing.receivables.models import LedgerAccount
from carriers.directory.models import Carrier, User


class JournalEntry(NamedTuple):
    number: str
    carrier_id: int | None
    description: str
    day: date
    postings: list[tuple[LedgerAccount, Decimal]]  # debits above zero


class Event(NamedTuple):
    date_field: str
    sign: int
    description: str
    suffix: str  # of its journal entry's number


EVENTS = [
    Event("received_date", 1, "Unidentified cash", ""),
    Event("returned_date", -1, "Unidentified cash returned", "-RETURNED"),
]


def unidentified_cash(
    period: Period, *, user: User | None, carrier: Carrier | None, itemized: bool
) -> list[JournalEntry]:
    """One entry for each carrier and month, or else for each credit, in the order of their days."""
    credits = held_as_cash(user).filter(file__carrier=carrier) if carrier else held_as_cash(user)
    entries_of = _itemized if itemized else _summed
    return sorted(
        (each for event in EVENTS for each in entries_of(credits, period, event)), key=attrgetter("day")
    )


def _itemized(credits: QuerySet[Credit], period: Period, event: Event) -> Iterator[JournalEntry]:
    for credit in _within(credits, period, event).select_related("file").order_by("pk"):
        yield JournalEntry(
            f"C{credit.pk}{event.suffix}",
            credit.file.carrier_id,
            f"{event.description}: {credit.payer or credit.file}",
            getattr(credit, event.date_field),
            _postings(event.sign * credit.unassigned),
        )


def _summed(credits: QuerySet[Credit], period: Period, event: Event) -> Iterator[JournalEntry]:
    for month in period.months():
        by_carrier = _within(credits, month, event).values_list("file__carrier").order_by("file__carrier")
        for carrier_id, count, amount in by_carrier.annotate(Count("pk"), Sum("unassigned")):
            number = f"{month.start:%Y%m}-UNIDENTIFIED{event.suffix}"
            description = f"{event.description} × {count:,}"
            yield JournalEntry(number, carrier_id, description, month.last, _postings(event.sign * amount))


def _within(credits: QuerySet[Credit], period: Period, event: Event) -> QuerySet[Credit]:
    return credits.filter(**{f"{event.date_field}__range": (period.start, period.last)})


def _postings(amount: Decimal) -> list[tuple[LedgerAccount, Decimal]]:
    return [(LedgerAccount.CASH, amount), (LedgerAccount.UNIDENTIFIED, -amount)]
