"""Following the books from day to day gives what settling them afresh does, on made-up tangled ledgers."""

from datetime import date, timedelta
from decimal import Decimal
from itertools import count
from random import Random
from types import SimpleNamespace

import pytest

from billing.invoices.models import Invoice
from billing.receivables.models import Dispute, Entry, Kind
from billing.receivables.selectors.position import Books
from billing.receivables.services.open_items import _items, _unpaid
from tests.support.costs import assert_grows_linearly, calls_made

FIRST = date(2020, 1, 1)
NUMBERS = ["A", "B", "C", "D", "E", "F", "VOID"]


class Maker:
    """Makes unsaved records that have ids."""

    def __init__(self):
        self.ids = count(1)
        self.entries, self.invoices, self.disputes = [], [], []

    def entry(self, kind, day, amount, **fields):
        when = FIRST + timedelta(day)
        entry = Entry(pk=next(self.ids), kind=kind, entry_date=when, amount=Decimal(amount), **fields)
        self.entries.append(entry)
        return entry

    def invoice(self, number, day, amount, late=0):
        when = FIRST + timedelta(day)
        amounts = {"total": Decimal(amount + late), "late_charges": Decimal(late)}
        due = when + timedelta(30)
        self.invoices.append(
            Invoice(pk=next(self.ids), number=number, bill_date=when, due_date=due, **amounts)
        )
        return self.entry(Kind.INVOICE, day, amount + late, reference=number, invoice_id=self.invoices[-1].pk)

    def reverse(self, entry, day):
        self.entry(entry.kind, day, -entry.amount, reference=entry.reference, reverses_id=entry.pk)

    def dispute(self, bill, day, amount, decided=None, granted=0, **fields):
        dispute = Dispute(
            pk=next(self.ids),
            bill=bill,
            received_date=FIRST + timedelta(day),
            amount=Decimal(amount),
            decided_date=None if decided is None else FIRST + timedelta(decided),
            granted=Decimal(granted),
            **fields,
        )
        self.disputes.append(dispute)
        if granted:
            self.entry(Kind.CREDIT, decided, granted, reference=bill.reference, dispute_id=dispute.pk)
        return dispute

    def books(self):
        return Books(
            sorted(self.entries, key=lambda entry: entry.entry_date),
            sorted(self.invoices, key=lambda invoice: invoice.bill_date),
            self.disputes,
        )


def tangled(seed):
    dice, made = Random(seed), Maker()
    roll = dice.randint
    bills = []
    for number, day in zip(NUMBERS[: roll(1, 6)], dice.sample(range(30), 6), strict=False):
        if roll(0, 2):
            bills.append(made.invoice(number, day, roll(-2, 20), late=dice.choice([0, 0, 3])))
        else:
            kinds = dice.sample([Kind.OPENING_INVOICE, Kind.OPENING_LATE_CHARGE], roll(1, 2))
            bills += [made.entry(kind, day + roll(0, 1), roll(1, 20), reference=number) for kind in kinds]
    day = (dice.choice(bills).entry_date - FIRST).days
    made.reverse(made.entry(Kind.INVOICE, day, 9, reference="VOID", invoice_id=999), day)
    for _ in range(roll(0, 10)):
        kind = dice.choice([Kind.PAYMENT, Kind.PAYMENT, Kind.PAYMENT, Kind.CREDIT, Kind.WRITE_OFF])
        amount = roll(1, dice.choice([15, 15, 15, 80]))
        reference = dice.choice(["", "", "a", *NUMBERS])
        made.entry(kind, roll(0, 35), amount, reference=reference, concerns_id=dice.choice([None, 1]))
    for _ in range(roll(0, 4)):
        bill, amount = dice.choice(bills), roll(1, 8)
        day = (bill.entry_date - FIRST).days + roll(0, 10)
        decided = dice.choice([None, day + roll(0, 10)])
        granted = 0 if decided is None else roll(0, amount)
        dispute = made.dispute(bill, day, amount, decided, granted, is_of_late_charges=not roll(0, 4))
        if granted and not roll(0, 2):
            made.entry(Kind.REFUND, decided, granted, dispute_id=dispute.pk)
    for _ in range(roll(0, 2)):
        made.entry(Kind.REFUND, roll(10, 11), roll(1, 5))
    for entry in list(made.entries):
        if entry.kind != Kind.INVOICE and not roll(0, 6):
            made.reverse(entry, (entry.entry_date - FIRST).days + roll(0, 10))
    return made.books()


def rows_of(books, since=date.min, begun=None):
    return _items(SimpleNamespace, SimpleNamespace, 1, books, since, begun or {})


def test_each_day_is_as_if_it_were_settled_afresh():
    for seed in range(200):
        books = tangled(seed)
        still_open, past = rows_of(books)
        for position in books.each_day(date.min):
            afresh = books.on(position.day)
            assert position == afresh, seed
            stored = [
                (row.number, row.bill_date, row.due_date, row.undisputed, row.disputed)
                for row in (*still_open, *past)
                if row.since <= position.day < getattr(row, "until", date.max)
            ]
            assert sorted(stored, key=str) == sorted(map(tuple, _unpaid(afresh)), key=str), seed


def never_paid(made, n):
    made.entry(Kind.OPENING_INVOICE, n, 10, reference=f"N{n}")


def paid_short(made, n):
    made.invoice(f"N{n}", 2 * n, 10, late=1)
    made.entry(Kind.PAYMENT, 2 * n + 1, 5, reference=f"N{n}" if n % 2 else "")


def paid_ahead(made, n):
    made.invoice(f"N{n}", 2 * n, 10)
    made.entry(Kind.PAYMENT, 2 * n + 1, 25)


def covered_from_the_start(made, n):
    if not n:
        made.entry(Kind.OPENING_CREDIT, 0, 100_000)
    made.invoice(f"N{n}", 1 + n, 10, late=1)


def disputed_and_returned(made, n):
    bill = made.invoice(f"N{n}", 5 * n, 10)
    made.reverse(made.entry(Kind.PAYMENT, 5 * n + 1, 3), 5 * n + 8)
    made.entry(Kind.PAYMENT, 5 * n + 2, 4)
    made.dispute(bill, 5 * n + 3, 4, decided=5 * n + 9, granted=1)


@pytest.mark.parametrize(
    "month", [never_paid, paid_short, paid_ahead, covered_from_the_start, disputed_and_returned]
)
def test_twice_the_history_takes_twice_the_calls(month):
    def calls_for(size):
        made = Maker()
        for n in range(size):
            month(made, n)
        books = made.books()
        return calls_made(lambda: rows_of(books))

    assert_grows_linearly(calls_for, step=40)
