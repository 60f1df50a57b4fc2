"""Which of a file's payments the ledger has already, however they were split or described.

An entry stands for one row at most, so two equal rows are two payments.
"""

from collections import defaultdict, deque
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping
from decimal import Decimal
from itertools import islice, product
from typing import TypeVar

from accesstariff.core.values.money import total
from billing.receivables.models import Entry

Payments = dict[int, Entry]  # unsaved ones by their row's number, and the ledger's by id
Mark = Callable[[Entry], Hashable]
H = TypeVar("H", bound=Hashable)

ANY = None  # a mark that all have


class Recognition:
    """Matches one customer's rows of one day with the ledger's payments of that day.

    The user has confirmed that the `distinct` rows are new, so they match only identical entries.
    """

    def __init__(self, rows: Mapping[int, Entry], booked: Iterable[Entry], distinct: Collection[int]) -> None:
        self._rows = dict(rows)
        self._booked = {entry.pk: entry for entry in booked}
        self.known_rows: set[int] = set()
        self.known_entries: set[int] = set()

        self._pair(_identity, _identity)
        self._rows = {number: row for number, row in self._rows.items() if number not in distinct}
        self._pair(lambda row: None if row.check_key else _bare_reference(row), _bare_reference)
        # What was reversed as a mistake makes way for a row that differs from it.
        self._booked = {pk: entry for pk, entry in self._booked.items() if not _was_entered_in_error(entry)}
        self._pair(lambda row: row.check_key or None, lambda entry: entry.check_key, _is_same_check)
        self._pair(
            lambda row: None if row.payment_id else not row.check_key,  # just one of the two is numbered
            lambda entry: None if entry.payment_id else bool(entry.check_key),
            may_name_one_bill,
        )
        self._booked = {pk: entry for pk, entry in self._booked.items() if not hasattr(entry, "replacement")}
        self._add_up(lambda payment: payment.account_id)
        self._add_up(lambda payment: None)

    def _pair(
        self, of_row: Mark, of_entry: Mark, is_same: Callable[[Entry, Entry], bool] | None = None
    ) -> None:
        """Pair those of one account and amount that have equal marks. A row with none is left."""
        alike = _Unmatched(self._booked)
        for pk, entry in self._booked.items():
            key = entry.account_id, entry.amount, of_entry(entry)
            namings = naming_marks(entry) if is_same else [ANY]
            alike.add(pk, [(key, naming) for naming in namings], sort=bool(entry.payment_id))
        for number, row in list(self._rows.items()):
            if (mark := of_row(row)) is None:
                continue
            key = row.account_id, row.amount, mark
            namings = naming_marks_sought(row) if is_same else [ANY]
            for pk in alike.firsts([(key, naming) for naming in namings]):
                if is_same is None or is_same(row, self._booked[pk]):
                    self._mark_known([number], [pk])
                    break

    def _add_up(self, scope: Mark) -> None:
        """Find the checks that are split one way in the file, and another way in the ledger."""
        checks = {}  # by the id of the first part
        alike = _Unmatched(self._booked)
        for parts in _grouped(self._booked, lambda entry: (scope(entry), entry.check_group)).values():
            pk, first = next(iter(parts.items()))
            checks[pk] = parts
            sort = len(parts) > 1, _has_ids(parts), bool(first.check_key), bool(first.receipt)
            alike.add(pk, _check_marks(parts, [first.check_key, ANY]), sort)
        for (_, key), rows in _grouped(self._rows, lambda row: (scope(row), row.check_key)).items():
            for pk in alike.firsts(_check_marks(rows, [key, ""] if key else [ANY])):
                # What one row and one entry differ in is not the split.
                if len(rows) + len(checks[pk]) > 2 and _is_split_otherwise(rows, checks[pk]):
                    self._mark_known(rows, checks[pk])
                    break

    def _mark_known(self, numbers: Iterable[int], ids: Iterable[int]) -> None:
        for number in numbers:
            self.known_rows.add(number)
            del self._rows[number]
        for pk in ids:
            self.known_entries.add(pk)
            del self._booked[pk]


class _Unmatched:
    """Ids of entries under marks. Those of one mark and sort fit a row alike, so only the first is tried."""

    def __init__(self, booked: Payments) -> None:
        self._booked = booked  # which loses each as it is matched
        self._places: dict[int, int] = {}
        self._ids: dict[Hashable, dict[Hashable, deque[int]]] = {}

    def add(self, pk: int, marks: Iterable[Hashable], sort: Hashable) -> None:
        self._places[pk] = len(self._places)
        for mark in marks:
            self._ids.setdefault(mark, {}).setdefault(sort, deque()).append(pk)

    def firsts(self, marks: Iterable[Hashable]) -> list[int]:
        """The first of each mark and sort, in the order in which they were added."""
        firsts: set[int] = set()
        for mark in marks:
            for ids in self._ids.get(mark, {}).values():
                while ids and ids[0] not in self._booked:
                    ids.popleft()
                firsts.update(islice(ids, 1))
        return sorted(firsts, key=self._places.__getitem__)


def may_name_one_bill(one: Entry, other: Entry) -> bool:
    """A file with no column for the check often has its number as the reference."""
    numbers = {"", one.check_number.casefold(), other.check_number.casefold()}
    return len({one.reference.casefold(), other.reference.casefold()} - numbers) < 2


def naming_marks(entry: Entry) -> list[Hashable]:
    """It has one of a row's `naming_marks_sought` exactly if the two `may_name_one_bill`."""
    return [ANY, ("reference", _own_reference(entry)), ("check", entry.check_number.casefold())]


def naming_marks_sought(row: Entry) -> list[Hashable]:
    if not (reference := _own_reference(row)):
        return [ANY]
    references = {"", reference, row.check_number.casefold()}
    return [*(("reference", each) for each in references), ("check", reference)]


def _own_reference(payment: Entry) -> str:
    reference = payment.reference.casefold()
    return "" if reference == payment.check_number.casefold() else reference


def _check_marks(parts: Payments, keys: Iterable[str | None]) -> list[Hashable]:
    return list(product({part.account_id for part in parts.values()}, [_sum(parts)], keys))


def _has_ids(payments: Payments) -> bool:
    return any(payment.payment_id for payment in payments.values())


def _identity(payment: Entry) -> Hashable:
    return payment.payment_id or (payment.reference, payment.check_key)


def _bare_reference(payment: Entry) -> str | None:
    return None if payment.payment_id else payment.reference


def _is_same_check(row: Entry, entry: Entry) -> bool:
    return not (row.payment_id and entry.payment_id) and may_name_one_bill(row, entry)


def _is_split_otherwise(rows: Payments, parts: Payments) -> bool:
    """Whether two sets of payments with the same total, and an account in common, are one check."""
    row = next(iter(rows.values()))
    part = next(iter(parts.values()))
    have_ids = [_has_ids(rows), _has_ids(parts)]
    if row.check_key and part.check_key:
        return row.check_key == part.check_key and not all(have_ids)
    is_one_check = bool(row.check_key or part.check_key or part.receipt)
    return is_one_check and not any(have_ids)


def _was_entered_in_error(entry: Entry) -> bool:
    reversal = getattr(entry, "reversal", None)
    return reversal is not None and not reversal.is_returned and not hasattr(entry, "replacement")


def _grouped(payments: Payments, key: Callable[[Entry], H]) -> dict[H, Payments]:
    groups: dict[H, Payments] = defaultdict(dict)
    for number, payment in payments.items():
        groups[key(payment)][number] = payment
    return groups


def _sum(payments: Payments) -> Decimal:
    return total(payment.amount for payment in payments.values())
