from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from accesstariff.core.values.money import Exact, cents, dollars, figure
from carriers.tariffs.rules.book import Citation


@dataclass(frozen=True)
class Calculation:
    """An amount before any PIU, not yet rounded, with the arithmetic that led to it."""

    exact: Fraction
    steps: tuple[str, ...]
    citation: Citation | None

    @property
    def amount(self) -> Decimal:
        return cents(self.exact)


def calculated(exact: Exact, citation: Citation | None, *steps: str) -> Calculation:
    return Calculation(Fraction(exact), steps, citation)


def money(value: Exact) -> str:
    """Dollars and cents, or more digits where a figure has them."""
    if cents(value) == value:
        return dollars(cents(value))
    return f"${figure(value, 6)}".replace("$-", "-$")
