"""Interest compounded daily."""

from decimal import Decimal
from fractions import Fraction


def interest(amount: Decimal, daily_factor: Fraction, days: int) -> Fraction:
    return Fraction(amount) * ((1 + daily_factor) ** max(days, 0) - 1)
