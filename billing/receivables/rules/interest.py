"""Interest, compounded daily or yearly."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from accesstariff.core.values.money import cents, dollars, figure, share
from accesstariff.core.values.periods import Period
from billing.rating.lines import rounded
from carriers.tariffs.rules.book import RateBook
from carriers.tariffs.rules.terms.billing import LateChargeTerms


class Accrual(NamedTuple):
    amount: Decimal
    words: str


@dataclass(frozen=True)
class YearlyRate:
    """A percentage that state law sets from time to time."""

    changes: Sequence[tuple[date, Decimal]] = ()  # oldest first

    def daily_factor(self, day: date) -> Fraction | None:
        percents = [percent for since, percent in self.changes if since <= day]
        return share(percents[-1]) / 365 if percents else None


def lawful_factor(book: RateBook, terms: LateChargeTerms, day: date, maximum: YearlyRate) -> Fraction:
    """The tariff's daily factor, or the state's maximum if that is lower and the tariff defers to it."""
    factor = book.daily_factor(terms, day)
    ceiling = maximum.daily_factor(day)
    if terms.legal_maximum and ceiling is not None:
        return min(factor, ceiling)
    return factor


def daily_interest(amount: Decimal, factor: Fraction, after: date, through: date) -> Accrual:
    days = max((through - after).days, 0)
    exact = Fraction(amount) * ((1 + factor) ** days - 1)
    formula = f"{dollars(amount)} × ((1 + {figure(factor)})^{days} − 1)"
    return Accrual(cents(exact), f"{after} to {through}: {formula} = {rounded(exact)}")


def yearly_interest(
    amount: Decimal, factor_on: Callable[[date], Fraction], held: Period
) -> Iterator[Accrual]:
    """Actual days over 365. Each calendar year has its own rate, and its interest joins the balance."""
    for year in held.cut(date(year, 1, 1) for year in range(held.start.year, held.end.year + 1)):
        factor = factor_on(year.start)
        exact = Fraction(amount) * factor * year.days
        formula = f"{dollars(amount)} × {figure(factor * 36500)}% × {year.days} / 365"
        yield Accrual(cents(exact), f"{year.start.year}: {formula} = {rounded(exact)}")
        amount += cents(exact)
