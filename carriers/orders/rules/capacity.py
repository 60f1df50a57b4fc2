"""Busy hour minutes of capacity (BHMC), and the trunks that they need."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from accesstariff.core.values.errors import Refusal

MOST_MINUTES = 1_000_000


def busy_hour_minutes(daily: Sequence[Decimal], days: int) -> tuple[int, Fraction]:
    """The heaviest run of so many `days` among the business days' minutes: where it begins, and its mean."""
    if len(daily) < days:
        raise Refusal(f"The tariff averages {days} consecutive business days, and there are {len(daily)}.")
    sums = [sum(daily[first : first + days]) for first in range(len(daily) - days + 1)]
    return sums.index(max(sums)), Fraction(max(sums)) / days


def trunks_needed(minutes: int, blocking_percent: Decimal) -> int:
    """The fewest that block no more, by Erlang B. The tariffs leave the method to standard engineering."""
    erlangs = Decimal(minutes) / 60
    trunks = 0
    blocking = Decimal(1)
    while 100 * blocking > blocking_percent:
        trunks += 1
        blocking = erlangs * blocking / (trunks + erlangs * blocking)
    return trunks
