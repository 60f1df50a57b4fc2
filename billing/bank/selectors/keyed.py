"""The payments that staff keyed, arranged for finding the twins of many credits."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from itertools import product
from typing import NamedTuple
from uuid import UUID

from accesstariff.core.values.money import ZERO, total
from billing.bank.rules.sameness import FAR_DAYS, Likeness, Report, likeness
from billing.bank.rules.shelves import Shelf
from billing.receivables.models.ledger import EntryQuerySet, check_key_of

Parts = tuple[int, ...]  # the ids of entries that together may be one credit


_FIELDS = "pk account__customer entry_date amount reference check_number receipt reversal".split()


class _Keyed(NamedTuple):
    """As much of an entry as says what it belongs with. Few are ever read whole."""

    pk: int
    customer: int
    day: date
    amount: Decimal
    reference: str
    check_number: str
    receipt: UUID | None
    returned_by: int | None

    @property
    def check(self) -> Hashable:
        return self.customer, self.day, check_key_of(self.check_number) or self.receipt or self.pk


@dataclass
class _Sum:
    ids: set[int] = field(default_factory=set)
    amount: Decimal = ZERO

    def add(self, entry: _Keyed) -> None:
        self.ids.add(entry.pk)
        self.amount += entry.amount

    def discard(self, entry: _Keyed) -> None:
        if entry.pk in self.ids:
            self.ids.remove(entry.pk)
            self.amount -= entry.amount


class KeyedPayments:
    """Holds `entries` until they are taken."""

    def __init__(self, entries: EntryQuerySet, read: Callable[[Parts], Report]) -> None:
        self._read = read
        self._entries = {row[0]: _Keyed(*row) for row in sorted(entries.order_by().values_list(*_FIELDS))}
        self._checks: dict[Hashable, list[_Keyed]] = defaultdict(list)
        # Those with no check number, by customer and the invoice that they name, and then by day.
        self._naming: dict[tuple[int, str], dict[date, _Sum]] = defaultdict(lambda: defaultdict(_Sum))
        # By amount and whether they are less than their check, and then by day.
        self._shelves: dict[tuple[Decimal, bool], dict[date, Shelf[Parts]]] = defaultdict(
            lambda: defaultdict(lambda: Shelf(read))
        )
        for entry in self._entries.values():
            self._checks[entry.check].append(entry)
            if entry.reference and not check_key_of(entry.check_number):
                self._sum_of(entry).add(entry)
        for check in reversed(self._checks.values()):
            for shelf, parts in self._places(check):
                shelf.add(parts)

    def alike(self, amount: Decimal, own: Report, most: int | None) -> Iterator[tuple[Parts, date, Likeness]]:
        """Those that add up to the amount. `most` is as for `Shelf.alike`."""
        # Where the payer is unknown, staff may have keyed its money as a part of something larger.
        for is_part in (False,) if own.customers else (False, True):
            for day, shelf in self._shelves[amount, is_part].items():
                if abs((day - own.day).days) <= FAR_DAYS:
                    for parts, like in shelf.alike(own, most).items():
                        if not (is_part and self._has_check_of(parts[0], own)):
                            yield parts, day, self._unless_returned(parts, like)
        for day, parts in self._named_together(amount, own):
            if like := likeness(own, self._read(parts)):
                yield parts, day, self._unless_returned(parts, like)

    def take(self, ids: Collection[int]) -> None:
        """A credit now accounts for these."""
        taken = [self._entries.pop(pk) for pk in ids]
        for entry in taken:
            self._sum_of(entry).discard(entry)
        for key in {entry.check for entry in taken}:
            for shelf, parts in self._places(self._checks[key]):
                shelf.discard(parts)
            self._checks[key] = [entry for entry in self._checks[key] if entry.pk in self._entries]
            for shelf, parts in self._places(self._checks[key]):
                shelf.add(parts)

    def _places(self, check: list[_Keyed]) -> Iterator[tuple[Shelf[Parts], Parts]]:
        if check:
            yield self._shelves[total(each.amount for each in check), False][check[0].day], _ids(check)
        amounts = Counter(each.amount for each in check)
        for entry in check:
            if len(check) > 1 and amounts[entry.amount] == 1:
                yield self._shelves[entry.amount, True][entry.day], (entry.pk,)

    def _unless_returned(self, parts: Parts, like: Likeness) -> Likeness:
        """A check that came back may be presented again."""
        return Likeness.MAYBE if any(self._entries[pk].returned_by for pk in parts) else like

    def _has_check_of(self, pk: int, own: Report) -> bool:
        return check_key_of(self._entries[pk].check_number) == check_key_of(own.check_number) != ""

    def _named_together(self, amount: Decimal, own: Report) -> Iterator[tuple[date, Parts]]:
        """Parts of one day with no number belong together if the credit names them."""
        by_day = defaultdict(list)
        for key in product(own.customers, own.invoices):
            for day, some in self._naming[key].items():
                by_day[day].append(some)
        for day, sums in by_day.items():
            if total(each.amount for each in sums) == amount:
                yield day, tuple(sorted(pk for each in sums for pk in each.ids))

    def _sum_of(self, entry: _Keyed) -> _Sum:
        return self._naming[entry.customer, entry.reference.upper()][entry.day]


def _ids(entries: Iterable[_Keyed]) -> Parts:
    return tuple(entry.pk for entry in entries)
