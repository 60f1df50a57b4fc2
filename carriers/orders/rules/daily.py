"""Part-time service, priced by the day."""

from datetime import date
from decimal import Decimal
from fractions import Fraction

from accesstariff.core.values.money import figure
from carriers.orders.rules.calculation import Calculation, calculated, money
from carriers.tariffs.rules.book import RateBook
from carriers.tariffs.rules.terms.services import DailyCapTerms


def capped_days(
    book: RateBook, day: date, *, daily: Decimal, monthly: Decimal, days: int, units: Decimal
) -> Calculation | None:
    """The charge where the monthly rate limits it, or None where the daily rate stands."""
    later = max(days - 30, 0)
    first = min(daily * (days - later), monthly)
    owed = Fraction(units) * (Fraction(first) + Fraction(monthly) * later / 30)
    if owed == units * daily * days:
        return None
    return calculated(
        owed,
        book.cite(DailyCapTerms, day),
        f"{days - later} days at {money(daily)}, and at most the monthly {money(monthly)}: {money(first)}.",
        f"{figure(units)} × ({money(first)} + {later} later days × {money(monthly)} / 30) = {money(owed)}",
    )
