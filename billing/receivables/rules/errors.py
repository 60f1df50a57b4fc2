"""Which bills carried an amount that a later bill has credited."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from accesstariff.core.values.money import ZERO

# By the invoice of a period, and then by a bill: how much too high the period stood after that bill.
Overbilled = dict[int, dict[int, Decimal]]


class Correction(NamedTuple):
    """All that one bill adds to, or takes from, the charges of an earlier one."""

    bill_id: int | None  # None for the bill that is being made
    corrects_id: int
    amount: Decimal


def errors_moved(corrections: Iterable[Correction], overbilled: Overbilled) -> dict[int | None, Decimal]:
    """By bill id, what to add to each bill so that a credit counts from the bill that charged the error.

    `corrections` are oldest first. A bill keeps only as much of a period's charges as was still owed
    after every later bill.
    """
    by_period: dict[int, list[Correction]] = {period_id: [] for period_id in overbilled}
    for correction in corrections:
        by_period.setdefault(correction.corrects_id, []).append(correction)
    moves: dict[int | None, Decimal] = defaultdict(lambda: ZERO)
    for period_id, later in by_period.items():
        errors = overbilled.get(period_id, {})
        # Newest first. `excess` is how much too high the period stood after the bill at hand.
        following: int | None = None
        excess = ZERO
        for bill_id, _, amount in reversed([Correction(period_id, period_id, ZERO), *later]):
            if bill_id:
                excess = max(excess, errors.get(bill_id, ZERO))
            moves[following] += excess
            moves[bill_id] -= excess
            following = bill_id
            excess = max(excess - amount, ZERO)
    return {bill_id: amount for bill_id, amount in moves.items() if amount}
