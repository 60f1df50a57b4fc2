"""What the ledger has that bears on a file of payments. It is read once, so that no row needs a query."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import Protocol, cast

from accesstariff.core.db.grouping import in_groups
from billing.receivables.models import Entry, Kind
from billing.receivables.models.ledger import BILLS, check_key_of
from billing.receivables.models.signals import witnesses_wanted
from billing.receivables.selectors.doubts import repeats_among
from billing.receivables.selectors.ledger import check_spellings, number_spellings
from billing.receivables.selectors.recognition import Recognition, naming_marks, naming_marks_sought

AT_ONCE = 500  # values in one query


class Witness(Protocol):
    """What a higher layer knows of a file's money, such as the bank's credits."""

    def add(self, payment: Entry) -> None: ...

    def doubts(self, payment: Entry) -> Iterable[str]: ...


def bill_owners(numbers: Iterable[str]) -> dict[str, set[int]]:
    """For each number, the ids of the accounts that have a bill of it, even a void one."""
    wanted = set(numbers) - {""}
    owners = defaultdict(set)
    for some in in_groups(list(set().union(*map(number_spellings, wanted))), AT_ONCE):
        named = Entry.objects.filter(kind__in=BILLS, reference__in=some).exclude(reference="")
        for number, account_id in named.order_by().values_list("reference", "account"):
            owners[number].add(account_id)
    return {number: set().union(*(owners[each] for each in number_spellings(number))) for number in wanted}


class Booked:
    """The ledger as a file's rows meet it. Each row that is taken must be added, for the rows after it.

    `rows` are unsaved payments, by their numbers. The user has confirmed that the `distinct` ones are new.
    """

    def __init__(self, rows: dict[int, Entry], distinct: Collection[int]) -> None:
        self.known_rows: set[int] = set()
        self._listed: set[int] = set()  # the entries that stand for those
        self._bills: set[tuple[int, str]] = set()
        self._by_id: dict[tuple[int, str], list[Entry]] = defaultdict(list)
        self._wholes: dict[Hashable, Decimal] = defaultdict(Decimal)  # of an account's check on a day
        self._parts: dict[Hashable, list[Entry]] = defaultdict(list)  # those that are not in the file
        self._unmarked: dict[Hashable, list[Hashable]] = defaultdict(list)  # checks, by their totals
        # The payments that a row may repeat, by a mark that both would have, and then by day.
        self._marked: dict[Hashable, dict[date, list[Entry]]] = {}

        entries = self._read(list(rows.values()))
        self._recognize(rows, distinct, entries)
        for entry in entries:
            self._note(entry, is_standing=entry.kind == Kind.PAYMENT and not hasattr(entry, "reversal"))
        for check in self._parts:
            self._note_whole(check)
        answers = witnesses_wanted.send(Entry, payments=list(rows.values()))
        self._witnesses = [cast(Witness, each) for _, each in answers]

    def add(self, payment: Entry) -> None:
        self._note(payment, is_standing=True)
        if payment.check_key:
            self._note_whole(_check(payment))
        for witness in self._witnesses:
            witness.add(payment)

    def has_bill(self, payment: Entry) -> bool:
        """Whether its own account has the invoice that it names."""
        return (payment.account_id, payment.reference.upper()) in self._bills

    def with_id(self, payment: Entry) -> list[Entry]:
        """The account's entries that have its payment ID, oldest first."""
        return self._by_id.get((payment.account_id, payment.payment_id), [])

    def doubts(self, payment: Entry) -> Iterator[str]:
        """What `repeat_doubts` would ask about a whole check."""
        yield from repeats_among(
            payment,
            self._suspects(payment),
            is_whole=True,
            is_listed=self._is_listed,
            whole_of=lambda other: self._wholes[_check(other)],
        )
        for witness in self._witnesses:
            yield from witness.doubts(payment)

    def _read(self, payments: Sequence[Entry]) -> list[Entry]:
        """The entries that share a day, a check's number or an ID with one of the payments."""
        days = {(each.account.customer_id, each.entry_date) for each in payments}
        checks = {
            (each.account.customer_id, _digits(each.check_number)) for each in payments if each.check_key
        }
        ids = {(each.account_id, each.payment_id) for each in payments if each.payment_id}
        fields = ("account", "account__customer", "kind", "entry_date", "reference", "check_number")
        wanted = []
        for customers in in_groups(list({customer for customer, _ in days}), AT_ONCE):
            theirs = Entry.objects.filter(account__customer__in=customers, reverses=None).order_by()
            rows = theirs.values_list("pk", "payment_id", *fields).iterator()
            for pk, payment_id, account, customer, kind, day, reference, check in rows:
                if kind in BILLS:
                    self._bills.add((account, reference.upper()))
                is_near = (customer, day) in days or (customer, _digits(check)) in checks
                if (kind == Kind.PAYMENT and is_near) or (account, payment_id) in ids:
                    wanted.append(pk)
        found = Entry.objects.prefetch_related("account").select_related("reversal", "replacement")
        return [
            entry
            for pks in in_groups(sorted(wanted), AT_ONCE)
            for entry in found.filter(pk__in=pks).order_by("pk")
        ]

    def _recognize(self, rows: dict[int, Entry], distinct: Collection[int], entries: list[Entry]) -> None:
        days: dict[tuple[int, date], dict[int, Entry]] = defaultdict(dict)
        for number, payment in rows.items():
            days[payment.account.customer_id, payment.entry_date][number] = payment
        booked = defaultdict(list)
        for entry in reversed(entries):
            if entry.kind == Kind.PAYMENT:
                booked[entry.account.customer_id, entry.entry_date].append(entry)
        for day in days.keys() & booked.keys():
            found = Recognition(days[day], booked[day], distinct)
            self.known_rows |= found.known_rows
            self._listed |= found.known_entries

    def _is_listed(self, entry: Entry) -> bool:
        return entry.pk is None or entry.pk in self._listed

    def _note(self, entry: Entry, *, is_standing: bool) -> None:
        if entry.payment_id:
            self._by_id[entry.account_id, entry.payment_id].append(entry)
        if not is_standing:
            return
        self._wholes[_check(entry)] += entry.amount
        if key := entry.check_key:
            self._mark(entry, "numbered", entry.account.customer_id, key)
            self._mark(entry, "row", entry.account_id, key, entry.reference, entry.amount)
        if self._is_listed(entry):
            return
        self._parts[_check(entry)].append(entry)
        self._mark_amount(entry, entry.amount)
        if entry.reference:
            self._mark(entry, "bill", entry.account_id, bool(key), entry.reference)
        if key:
            self._mark(entry, "check", entry.account_id, key)
        if key and entry.receipt:
            self._mark(entry, "keyed", entry.account.customer_id, key, entry.amount)

    def _note_whole(self, check: Hashable) -> None:
        if parts := self._parts.get(check):
            self._unmarked[parts[0].account_id, parts[0].entry_date, self._wholes[check]].append(check)

    def _mark_wholes(self, payment: Entry) -> None:
        """A check can grow with each row, so its parts get their mark only when a row has its total."""
        for check in self._unmarked.pop((payment.account_id, payment.entry_date, payment.amount), ()):
            for part in self._parts[check]:
                if part.amount != payment.amount:
                    self._mark_amount(part, payment.amount)

    def _mark_amount(self, entry: Entry, amount: Decimal) -> None:
        for naming in naming_marks(entry):
            self._mark(entry, "amount", entry.account_id, bool(entry.check_key), amount, naming)

    def _mark(self, entry: Entry, *mark: Hashable) -> None:
        days = self._marked.setdefault((bool(entry.payment_id), *mark), {})
        days.setdefault(entry.entry_date, []).append(entry)

    def _days(self, payment: Entry, *mark: Hashable) -> Iterator[dict[date, list[Entry]]]:
        for has_id in (False,) if payment.payment_id else (False, True):  # two IDs are two payments
            yield self._marked.get((has_id, *mark), {})

    def _suspects(self, payment: Entry) -> list[Entry]:
        """At least the payments that it may repeat: its account's of that day, and then the latest first."""
        account = payment.account_id
        customer = payment.account.customer_id
        day = payment.entry_date
        key = payment.check_key
        self._mark_wholes(payment)
        marks: list[tuple[Hashable, ...]] = []
        for is_numbered in (False,) if key else (False, True):  # two numbers are two checks
            for naming in naming_marks_sought(payment):
                marks.append(("amount", account, is_numbered, payment.amount, naming))
            if not payment.payment_id:
                marks.append(("bill", account, is_numbered, payment.reference))
        elsewhere = []
        if key:
            marks += [("check", account, key), ("row", account, key, payment.reference, payment.amount)]
            for days in self._days(payment, "numbered", customer, key):
                elsewhere += [each for other_day in days if other_day != day for each in days[other_day]]
            for days in self._days(payment, "keyed", customer, key, payment.amount):
                elsewhere += [each for each in days.get(day, ()) if each.account_id != account]
        near = [each for mark in marks for days in self._days(payment, *mark) for each in days.get(day, ())]
        elsewhere = [each for each in elsewhere if each.check_number in check_spellings(payment)]
        return [*_latest_first(near), *_latest_first(elsewhere)]


def _digits(check_number: str) -> str:
    """The same however the number is spelled."""
    return "".join(filter(str.isdigit, check_key_of(check_number))).lstrip("0")


def _check(entry: Entry) -> Hashable:
    return entry.account_id, entry.entry_date, entry.check_group


def _latest_first(entries: list[Entry]) -> list[Entry]:
    """Those that are not saved yet came last."""
    return sorted(entries, key=lambda each: (each.entry_date, each.pk is None, each.pk or 0))[::-1]
