"""How an account stands on a day: its bills, and what has settled them."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cache, cached_property
from typing import NamedTuple

from django.db.models import Q, QuerySet, Sum

from accesstariff.core.db.grouping import grouped, in_groups
from accesstariff.core.values.money import ZERO, total
from billing.invoices.models import Invoice, InvoiceLine
from billing.rating.lines import Section
from billing.receivables.models import Dispute, Entry, Kind
from billing.receivables.rules.settlement import Debt, Settlement
from billing.receivables.selectors.ledger import legal_rate
from billing.receivables.selectors.timeline import Timeline
from carriers.accounts.models import Account

AGES = {"Not yet due": 0, "1 to 30 days": 30, "31 to 60": 60, "61 to 90": 90, "Over 90": date.max.toordinal()}
AGING_COLUMNS = [*AGES, "In dispute", "Unapplied credit", "Balance"]
INVOICE_FIELDS = ("account", "number", "bill_date", "due_date", "total", "late_charges")
LEDGERS_AT_ONCE = 500


class OpenBill(NamedTuple):
    number: str
    bill_date: date
    due_date: date
    undisputed: Decimal
    disputed: Decimal
    is_late_charges_only: bool

    @property
    def name(self) -> str:
        if self.is_late_charges_only:
            return f"{self.number}, late charges"
        return self.number or "Refund to be repaid"

    @property
    def unpaid(self) -> Decimal:
        return self.undisputed + self.disputed


@dataclass(frozen=True)
class Position:
    day: date
    debts: list[Debt]
    unapplied: Decimal

    @property
    def balance(self) -> Decimal:
        return total(debt.unpaid for debt in self.debts) - self.unapplied

    @property
    def open_bills(self) -> list[OpenBill]:
        by_bill: dict[str, list[Debt]] = {}
        for debt in self.debts:
            if debt.unpaid:
                by_bill.setdefault(debt.number or debt.key, []).append(debt)
        return [
            OpenBill(
                parts[0].number,
                parts[0].bill_date,
                parts[0].due_date,
                undisputed=total(part.unpaid for part in parts if not part.is_disputed),
                disputed=total(part.unpaid for part in parts if part.is_disputed),
                is_late_charges_only=all(part.is_late_charge for part in parts),
            )
            for parts in by_bill.values()
        ]

    def overdue(self, on: date) -> list[OpenBill]:
        """The bills that were due before that day, and still owe something undisputed."""
        return [bill for bill in self.open_bills if bill.due_date < on and bill.undisputed]

    @property
    def past_due(self) -> Decimal:
        return total(bill.undisputed for bill in self.overdue(self.day))

    @property
    def aging(self) -> dict[str, Decimal]:
        """The balance by days past due, with disputed amounts apart. The keys are `AGING_COLUMNS`."""
        columns = dict.fromkeys(AGING_COLUMNS, ZERO)
        for bill in self.open_bills:
            days_late = (self.day - bill.due_date).days
            age = next(age for age, most_days in AGES.items() if days_late <= most_days)
            columns[age] += bill.undisputed
            columns["In dispute"] += bill.disputed
        columns["Unapplied credit"] -= self.unapplied
        columns["Balance"] = self.balance
        return columns


@dataclass(frozen=True)
class Books:
    """All that an account's position depends on, oldest first."""

    entries: Sequence[Entry]
    invoices: Sequence[Invoice]
    disputes: Sequence[Dispute]

    @property
    def days(self) -> set[date]:
        """Those on which the position may differ from that of the day before."""
        steps = {day for each in self.disputes for day in (each.received_date, each.decided_date) if day}
        return steps | {entry.entry_date for entry in self.entries}

    def standing(self, day: date) -> list[Entry]:
        """The entries not reversed by `day`. Void invoices' entries stay, since payments may name them."""
        reversed_ids = {entry.reverses_id for entry in self.entries if entry.entry_date <= day}
        return [entry for entry in self.entries if entry.kind == Kind.INVOICE or entry.pk not in reversed_ids]

    def each_day(self, since: date) -> Iterator[Position]:
        """The position on each of `days` from `since` on. Each holds only until the next is asked for."""
        settling = Settling(self)
        for day in sorted(day for day in self.days if day >= since):
            settling.move_to(day)
            yield settling.position()

    def on(self, day: date) -> Position:
        """What is owed at the end of `day`, and what has settled each bill by then."""
        settling = Settling(self)
        settling.move_to(day)
        return settling.position()


class Settling:
    """An account's books, settled up to a day. Moving on costs only what the days between bring or alter."""

    def __init__(self, books: Books) -> None:
        self._day = date.min
        self._settlement = Settlement()
        self._timeline = Timeline(books.entries, books.invoices, books.disputes)

    def move_to(self, day: date) -> set[int]:
        """Go forward to the end of `day`. Returns the ids of the bills that may have changed."""
        self._day = day
        bills, credits = self._timeline.changes_until(day)
        for bill_id, parts in bills.items():
            self._settlement.set_bill(bill_id, parts)
        for credit_id, credit in credits.items():
            self._settlement.set_credit(credit_id, credit)
        return self._settlement.settle()

    def add(self, credit: Entry) -> None:
        """It was posted since the books were read, and counts from the next move."""
        self._timeline.add(credit)

    def unpaid_on(self, number: str) -> Decimal:
        parts = (part for bill_id in self._settlement.numbered(number) for part in self.parts(bill_id))
        return total(part.unpaid for part in parts if part.number == number)

    def parts(self, bill_id: int) -> Sequence[Debt]:
        return self._settlement.bills[bill_id]

    def position(self, bill_ids: Iterable[int] | None = None) -> Position:
        """With `bill_ids`, it has only those bills."""
        chosen = sorted(self._settlement.bills if bill_ids is None else bill_ids)
        debts = [part for bill_id in chosen for part in self.parts(bill_id)]
        return Position(self._day, debts, self._settlement.unapplied)


class LineSum(NamedTuple):
    """The sum of a bill's lines with one key, among its late charges or its corrections to another bill."""

    invoice_id: int
    corrects_id: int | None
    section: str
    key: str
    amount: Decimal


class Ledgers:
    """The books of several accounts. Each table is read once, when it is first needed."""

    def __init__(self, accounts: Iterable[Account]) -> None:
        self._account_ids = [account.pk for account in accounts]
        self.legal_maximum = cache(legal_rate)  # by state

    def books(self, account: Account, invoices: Sequence[Invoice] | None = None) -> Books:
        """`invoices` stand in for the issued ones, so that a draft can follow other drafts."""
        if invoices is None:
            invoices = self._invoices[account.pk]
        return Books(self.entries(account), invoices, self._disputes[account.pk])

    def entries(self, account: Account) -> list[Entry]:
        """Oldest first."""
        return self._entries[account.pk]

    def line_sums(self, invoice: Invoice) -> list[LineSum]:
        """The late charges and corrections on one of the accounts' bills."""
        return self._line_sums[invoice.pk]

    @cached_property
    def _entries(self) -> dict[int, list[Entry]]:
        entries = Entry.objects.filter(account__in=self._account_ids)
        return grouped(entries.defer("recorded_at", "reason").order_by("entry_date", "pk"))

    @cached_property
    def _invoices(self) -> dict[int, list[Invoice]]:
        issued = Invoice.objects.filter(account__in=self._account_ids, status=Invoice.Status.ISSUED)
        return grouped(issued.order_by("bill_date").only(*INVOICE_FIELDS))

    @cached_property
    def _disputes(self) -> dict[int, list[Dispute]]:
        disputes = Dispute.objects.filter(account__in=self._account_ids, withdrawn_date=None)
        return grouped(disputes.prefetch_related("bill").reverse())

    @cached_property
    def _line_sums(self) -> dict[int, list[LineSum]]:
        wanted = Q(section=Section.LATE_CHARGES) | Q(corrects__isnull=False)
        lines = InvoiceLine.objects.filter(wanted, invoice__account__in=self._account_ids).order_by()
        rows = lines.values_list("invoice", "corrects", "section", "key").annotate(Sum("amount"))
        return grouped((LineSum(*row) for row in rows), "invoice_id")


def account_books(account: Account, invoices: Sequence[Invoice] | None = None) -> Books:
    """`invoices` stand in for the issued ones, so that a draft can follow other drafts."""
    return Ledgers([account]).books(account, invoices)


def books_of(accounts: QuerySet[Account]) -> Iterator[tuple[Account, Books]]:
    """Each account with its books, which are read for many accounts at once."""
    for group in in_groups(list(accounts), LEDGERS_AT_ONCE):
        ledgers = Ledgers(group)
        for account in group:
            yield account, ledgers.books(account)


def position(account: Account, day: date, invoices: Sequence[Invoice] | None = None) -> Position:
    """How the account stands at the end of `day`. `invoices` are as for `account_books`."""
    return account_books(account, invoices).on(day)
