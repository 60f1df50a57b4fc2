"""The payments that staff keyed, arranged for finding the twins of many credits."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Hashable, Iterator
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


class _Source(NamedTuple):
    day: date
    is_part: bool  # of a larger check
    is_returned: bool  # It may be presented again.


class KeyedPayments:
    """Holds `entries` until they are taken. Only sums that are among `amounts` can be looked up."""

    def __init__(
        self, entries: EntryQuerySet, amounts: Collection[Decimal], read: Callable[[Parts], Report]
    ) -> None:
        self._amounts = amounts
        self._read = read
        self._entries = {row[0]: _Keyed(*row) for row in sorted(entries.order_by().values_list(*_FIELDS))}
        self._checks: dict[Hashable, list[_Keyed]] = defaultdict(list)
        # Those with no check number, by customer and the invoice that they name, and then by day.
        self._naming: dict[tuple[int, str], dict[date, _Sum]] = defaultdict(lambda: defaultdict(_Sum))
        self._shelves: dict[Decimal, dict[_Source, Shelf[Parts]]] = defaultdict(
            lambda: defaultdict(lambda: Shelf(read))
        )
        for entry in self._entries.values():
            self._checks[entry.check].append(entry)
            if entry.reference and not check_key_of(entry.check_number):
                self._sum_of(entry).add(entry)
        for check in reversed(self._checks.values()):
            for shelf, parts in self._places(check):
                shelf.add(parts)

    def alike(self, amount: Decimal, own: Report, most: int | None) -> Iterator[tuple[Parts, Likeness]]:
        """Those that add up to the amount. `most` is as for `Shelf.alike`."""
        for source, shelf in self._shelves[amount].items():
            # Only where the payer is unknown may its money have been keyed as a part of something larger.
            if abs((source.day - own.day).days) <= FAR_DAYS and not (source.is_part and own.customers):
                for parts, like in shelf.alike(own, most).items():
                    if not (source.is_part and self._has_check_of(parts[0], own)):
                        yield parts, Likeness.MAYBE if source.is_returned else like
        for parts in self._named_together(amount, own):
            if like := likeness(own, self._read(parts)):
                yield parts, Likeness.MAYBE if any(self._entries[pk].returned_by for pk in parts) else like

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
        """The whole check has one, and so has each part that no other part equals."""
        amounts = Counter(each.amount for each in check) if len(check) > 1 else Counter()
        for parts in [check, *([each] for each in check if amounts[each.amount] == 1)]:
            if parts and (amount := total(each.amount for each in parts)) in self._amounts:
                source = _Source(parts[0].day, parts is not check, any(each.returned_by for each in parts))
                yield self._shelves[amount][source], tuple(each.pk for each in parts)

    def _has_check_of(self, pk: int, own: Report) -> bool:
        return check_key_of(self._entries[pk].check_number) == check_key_of(own.check_number) != ""

    def _named_together(self, amount: Decimal, own: Report) -> Iterator[Parts]:
        """Parts of one day with no number belong together if the credit names them."""
        by_day = defaultdict(list)
        for key in product(own.customers, own.invoices):
            for day, some in self._naming[key].items():
                by_day[day].append(some)
        for sums in by_day.values():
            if total(each.amount for each in sums) == amount:
                yield tuple(sorted(pk for each in sums for pk in each.ids))

    def _sum_of(self, entry: _Keyed) -> _Sum:
        return self._naming[entry.customer, entry.reference.upper()][entry.day]
