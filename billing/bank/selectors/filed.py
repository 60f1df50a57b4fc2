"""The credits that the bank's files have reported, arranged for finding the twins of many."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db.models import QuerySet

from billing.bank.models import BankFile, Credit
from billing.bank.rules.sameness import FAR_DAYS, NEAR_DAYS, Likeness, Report
from billing.bank.rules.shelves import Shelf


class _Source(NamedTuple):
    day: date
    files: frozenset[int]  # its own, and those that reported it again
    is_repeated_by_nacha: bool
    is_returned: bool  # It may be presented again, with the same number.

    def may_be_twin_of(self, credit: Credit) -> bool:
        """No file reports one sum twice, and a NACHA entry never changes its words."""
        is_near = abs((self.day - credit.received_date).days) <= (
            FAR_DAYS if credit.check_number else NEAR_DAYS
        )
        is_taken = self.is_repeated_by_nacha and credit.file.format == BankFile.Format.NACHA
        return is_near and credit.file_id not in self.files and not is_taken


class FiledCredits:
    """Holds `credits` by their ids. Whoever changes one calls `refresh`."""

    def __init__(self, credits: QuerySet[Credit], read: Callable[[int], Report]) -> None:
        self._credits = credits
        self._shelves: dict[Decimal, dict[_Source, Shelf[int]]] = defaultdict(
            lambda: defaultdict(lambda: Shelf(read))
        )
        self._shelf_of: dict[int, Shelf[int]] = {}
        self._shelve(credits)

    def alike(self, credit: Credit, own: Report, most: int | None) -> Iterator[tuple[int, Likeness]]:
        """`most` is as for `Shelf.alike`."""
        for source, shelf in self._shelves[credit.amount].items():
            if source.may_be_twin_of(credit):
                for pk, like in shelf.alike(own, most).items():
                    yield pk, Likeness.MAYBE if source.is_returned else like

    def refresh(self, credit_id: int) -> None:
        if shelf := self._shelf_of.pop(credit_id, None):
            shelf.discard(credit_id)
        self._shelve(self._credits.filter(pk=credit_id))

    def _shelve(self, credits: QuerySet[Credit]) -> None:
        repeats: dict[int, dict[int, str]] = defaultdict(dict)
        again = Credit.objects.filter(same_as__in=credits.values("pk")).order_by()
        for pk, file_id, kind in again.values_list("same_as", "file", "file__format"):
            repeats[pk][file_id] = kind
        rows = credits.order_by().values_list("pk", "amount", "received_date", "file", "status")
        for pk, amount, day, file_id, status in sorted(rows):
            source = _Source(
                day,
                files=frozenset([file_id, *repeats[pk]]),
                is_repeated_by_nacha=BankFile.Format.NACHA in repeats[pk].values(),
                is_returned=status == Credit.Status.RETURNED,
            )
            self._shelf_of[pk] = self._shelves[amount][source]
            self._shelf_of[pk].add(pk)
