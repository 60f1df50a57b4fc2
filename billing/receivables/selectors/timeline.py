"""An account's books as debts and credits, each with the days on which it comes, changes or goes."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from heapq import heappop, heappush
from typing import NamedTuple

from billing.invoices.models import Invoice
from billing.receivables.models import Dispute, Entry, Kind
from billing.receivables.rules.settlement import Credit, Debt, split


class _Owed(NamedTuple):
    debt: Debt
    reversed_on: date | None = None


class Timeline:
    """Bills have their ids in order of date, and credits in the order of the ledger."""

    def __init__(
        self, entries: Sequence[Entry], invoices: Sequence[Invoice], disputes: Sequence[Dispute]
    ) -> None:
        reversals = [entry for entry in entries if entry.reverses_id]
        self._reversed_on = {entry.reverses_id: entry.entry_date for entry in reversals}
        self._voided_on = {
            entry.reference.casefold(): entry.entry_date for entry in reversals if entry.kind == Kind.INVOICE
        }
        self._numbers = {invoice.bill_date: invoice.number for invoice in invoices}
        self._disputes: dict[tuple[str, bool], list[Dispute]] = defaultdict(list)
        for dispute in disputes:
            self._disputes[dispute.bill.bill_key, dispute.is_of_late_charges].append(dispute)

        self._bills: list[_Owed] = []
        self._credits: list[Entry | Credit] = []
        for entry in entries:
            # The invoice itself gives its charges apart from its late charges.
            if entry.reverses_id or entry.kind == Kind.INVOICE:
                continue
            if (owed := entry.owed) < 0:
                self._credits.append(entry)
            elif owed > 0:
                self._bills.append(_Owed(_debt(entry), self._reversed_on.get(entry.pk)))
        for debt in _invoice_debts(invoices):
            if debt.unpaid < 0:  # A bill for less than nothing is a credit.
                self._credits.append(Credit(debt.bill_date, -debt.unpaid))
            else:
                self._bills.append(_Owed(debt))
        self._bills.sort(key=lambda owed: owed.debt.bill_date)

        self._bill_changes = _heap([self._bill_days(owed) for owed in self._bills])
        self._credit_changes = _heap([self._credit_days(credit) for credit in self._credits])

    def add(self, credit: Entry) -> None:
        self._credits.append(credit)
        for day in filter(None, self._credit_days(credit)):
            heappush(self._credit_changes, (day, len(self._credits) - 1))

    def changes_until(self, day: date) -> tuple[dict[int, list[Debt]], dict[int, Credit | None]]:
        """The bills and credits that changed since the day last given, as they are at the end of `day`."""
        return (
            {each: self._parts_on(self._bills[each], day) for each in _take(self._bill_changes, day)},
            {each: self._credit_on(self._credits[each], day) for each in _take(self._credit_changes, day)},
        )

    def _bill_days(self, owed: _Owed) -> list[date | None]:
        disputes = self._disputes.get((owed.debt.key, owed.debt.is_late_charge), [])
        steps = [day for each in disputes for day in (each.received_date, each.decided_date)]
        return [owed.debt.bill_date, owed.reversed_on, *steps]

    def _parts_on(self, owed: _Owed, day: date) -> list[Debt]:
        debt = owed.debt
        if not _stands(debt.bill_date, owed.reversed_on, day):
            return []
        disputes = self._disputes.get((debt.key, debt.is_late_charge), [])
        claims = [each.claim_on(day) for each in disputes if each.received_date <= day]
        return list(split(replace(debt, paid=[]), claims))

    def _credit_days(self, credit: Entry | Credit) -> list[date | None]:
        if isinstance(credit, Credit):
            return [credit.day]
        voided_on = self._voided_on.get(credit.reference.casefold())
        return [credit.entry_date, self._reversed_on.get(credit.pk), voided_on]

    def _credit_on(self, entry: Entry | Credit, day: date) -> Credit | None:
        if isinstance(entry, Credit):
            return entry
        if not _stands(entry.entry_date, self._reversed_on.get(entry.pk), day):
            return None
        reference = entry.reference
        voided_on = self._voided_on.get(reference.casefold())
        if voided_on and voided_on <= day:  # It is meant for the invoice that replaced the void one.
            reference = self._numbers.get(voided_on, "")
        billed = (each for each in self._numbers if each <= entry.entry_date)
        return Credit(
            day=entry.entry_date,
            amount=entry.amount,
            reference=reference,
            is_directed=entry.concerns_id is not None,
            is_forgiven=entry.kind in (Kind.CREDIT, Kind.WRITE_OFF) and not entry.dispute_id,
            claim_id=entry.dispute_id,
            accrues_through=max(billed, default=date.min) if entry.kind == Kind.WRITE_OFF else date.max,
        )


def _stands(first: date, reversed_on: date | None, day: date) -> bool:
    return first <= day and not (reversed_on and reversed_on <= day)


def _heap(days_by_id: Sequence[Sequence[date | None]]) -> list[tuple[date, int]]:
    return sorted(((day, each) for each, days in enumerate(days_by_id) for day in days if day))


def _take(changes: list[tuple[date, int]], until: date) -> set[int]:
    taken = set()
    while changes and changes[0][0] <= until:
        taken.add(heappop(changes)[1])
    return taken


def _invoice_debts(invoices: Sequence[Invoice]) -> Iterator[Debt]:
    for invoice in invoices:
        for amount, is_late in ((invoice.total - invoice.late_charges, False), (invoice.late_charges, True)):
            yield Debt(str(invoice.pk), invoice.number, invoice.bill_date, invoice.due_date, amount, is_late)


def _debt(entry: Entry) -> Debt:
    is_refund = entry.kind == Kind.REFUND
    return Debt(
        key=entry.bill_key,
        number="" if is_refund else entry.reference,
        bill_date=entry.entry_date,
        due_date=entry.due_date or entry.entry_date,
        unpaid=entry.amount,
        is_late_charge=entry.kind == Kind.OPENING_LATE_CHARGE,
        is_refund=is_refund,
        granted_in=entry.dispute_id,
    )
