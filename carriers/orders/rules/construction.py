"""Special construction: leaving it, and using too little of it."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction

from accesstariff.core.values.errors import Refusal
from accesstariff.core.values.money import figure, share
from carriers.orders.rules.calculation import Calculation, calculated, money
from carriers.tariffs.rules.book import RateBook
from carriers.tariffs.rules.terms.services import ConstructionTerms


@dataclass(frozen=True)
class ContractState:
    """A contract for special construction, as it stands on one day."""

    name: str
    units: int
    units_left: int
    liability: Decimal
    yearly: Decimal | None


def termination_charge(
    book: RateBook, day: date, *, cost: Decimal, liability: Decimal, ended: int, units: int
) -> Calculation:
    """`cost` is what is still unrecovered on all `units`, and `liability` the most that is owed on `day`."""
    owed = Fraction(min(cost, liability)) * ended / units
    return calculated(
        owed,
        book.cite(ConstructionTerms, day),
        f"The lesser of the unrecovered cost, {money(cost)}, and the liability, {money(liability)}.",
        f"{money(min(cost, liability))} × {ended:,} ended / {units:,} built = {money(owed)}",
    )


def underuse_charge(
    book: RateBook, day: date, *, units: int, used: int, yearly: Decimal, years: int
) -> Calculation:
    terms = book.required(ConstructionTerms, day)
    citation = book.cite(ConstructionTerms, day)
    if terms.least_use is None:
        raise Refusal(f"The tariff has no charge for underuse ({citation}).")
    least = units * share(terms.least_use)
    short = max(least - used, Fraction(0))
    owed = short * Fraction(yearly) * years
    return calculated(
        owed,
        citation,
        f"{figure(terms.least_use)}% of {units:,} units is {figure(least)}, and {used:,} are in service.",
        f"{figure(short)} short × {money(yearly)} a year × {years} = {money(owed)}",
    )
