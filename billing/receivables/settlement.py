"""Which payment settles which bill."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal


@dataclass(frozen=True)
class Credit:
    day: date
    amount: Decimal
    reference: str = ""


@dataclass
class Debt:
    """What is still owed of a bill's charges, or of its late charges, and when the rest was paid."""

    invoice_id: int
    number: str
    bill_date: date
    due_date: date
    unpaid: Decimal
    is_late_charge: bool = False
    paid: list[Credit] = field(default_factory=list)


def settle(debts: list[Debt], credits: Iterable[Credit]) -> None:
    """A credit goes to the bill that it names, then the oldest, then late charges, then later bills."""
    for credit in sorted(credits, key=lambda credit: (credit.day, not _names_a_bill(credit, debts))):
        left = credit.amount
        for debt in sorted(debts, key=lambda debt: _turn(debt, credit)):
            if part := min(left, debt.unpaid):
                debt.unpaid -= part
                debt.paid.append(Credit(credit.day, part, credit.reference))
                left -= part


def _names(credit: Credit, debt: Debt) -> bool:
    return bool(debt.number) and credit.reference.casefold() == debt.number.casefold()


def _names_a_bill(credit: Credit, debts: list[Debt]) -> bool:
    return any(_names(credit, debt) for debt in debts)


def _turn(debt: Debt, credit: Credit) -> tuple[bool, bool, bool, date]:
    is_named = _names(credit, debt)
    return debt.bill_date > credit.day and not is_named, debt.is_late_charge, not is_named, debt.bill_date
