"""Interest, by the day, the month or the year."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple, assert_never

from accesstariff.core.values.money import cents, dollars, figure, share
from accesstariff.core.values.periods import Period
from accesstariff.core.values.words import counted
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


def late_interest(
    amount: Decimal, factor: Fraction, after: date, through: date, terms: LateChargeTerms
) -> Accrual:
    """`factor` is for a day. A month is 30 of them."""
    if terms.basis != "percent a month":
        return daily_interest(amount, factor, after, through)
    days = max((through - after).days, 0)
    rate = 30 * factor
    percent = f"{figure(100 * rate)}%"
    months, rest = divmod(days, 30)
    begun = months + bool(rest)
    match terms.months:
        case None:
            growth = rate * days / 30
            formula = f"{percent} × {days}/30"
        case "each month begun":
            growth = rate * begun
            formula = f"{percent} × {counted(begun, 'month')} begun"
        case "compounded monthly":
            growth = (1 + rate) ** months * (1 + rate * rest / 30) - 1
            formula = f"((1 + {percent})^{months} × (1 + {percent} × {rest}/30) − 1)"
        case "each month begun, compounded":
            growth = (1 + rate) ** begun - 1
            formula = f"((1 + {percent})^{begun} − 1)"
        case _:
            assert_never(terms.months)
    exact = Fraction(amount) * growth
    return Accrual(cents(exact), f"{after} to {through}: {dollars(amount)} × {formula} = {rounded(exact)}")


def at_least(accrued: Decimal, terms: LateChargeTerms) -> Accrual | None:
    """The tariff's minimum, if a late bill's interest comes to less."""
    if terms.minimum is None or accrued >= terms.minimum:
        return None
    minimum = cents(terms.minimum)
    return Accrual(minimum, f"{dollars(accrued)} is less than the minimum of {dollars(minimum)}.")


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
