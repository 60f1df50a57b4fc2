"""Which bills carried an amount that a later bill has credited."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from accesstariff.core.money import ZERO


class Correction(NamedTuple):
    """All that one bill adds to, or takes from, the charges of an earlier one."""

    bill_id: int | None  # None for the bill that is being made
    corrects_id: int
    amount: Decimal


def errors_moved(corrections: Iterable[Correction]) -> dict[int | None, Decimal]:
    """What to add to each bill, so that credits count from the bills that charged the error.

    `corrections` are oldest first. A credit undoes the latest additions to a period before its own bill.
    """
    moves: dict[int | None, Decimal] = defaultdict(lambda: ZERO)
    additions: dict[int, list[Correction]] = defaultdict(list)
    for correction in corrections:
        added = additions[correction.corrects_id]
        if correction.amount > 0:
            added.append(correction)
            continue
        credit = -correction.amount
        moves[correction.bill_id] += credit
        while credit and added:
            latest = added.pop()
            undone = min(credit, latest.amount)
            moves[latest.bill_id] -= undone
            credit -= undone
            if undone < latest.amount:
                added.append(latest._replace(amount=latest.amount - undone))
        moves[correction.corrects_id] -= credit
    return {bill_id: amount for bill_id, amount in moves.items() if amount}
