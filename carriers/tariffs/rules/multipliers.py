"""What multiplies a rate besides its quantity: miles, ends, billing percentage, and a price for many."""

from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple, assert_never

from accesstariff.core.values.money import share
from carriers.tariffs.rules.applicability import Applicability
from carriers.tariffs.rules.words import Times


class Multiplier(NamedTuple):
    value: Fraction
    words: str


def transport_multipliers(
    applies: Applicability, *, miles: int | None, ends: int | None, billing_percent: Decimal
) -> tuple[Multiplier, ...]:
    multipliers = []
    for times in applies.times:
        match times:
            case Times.MILES:
                if miles is not None:
                    multipliers.append(Multiplier(Fraction(miles), f"{miles} mi"))
            case Times.ENDS:
                if ends is not None:
                    multipliers.append(Multiplier(Fraction(ends), "1 end" if ends == 1 else f"{ends} ends"))
            case Times.BILLING_PERCENT:
                if billing_percent != 100:
                    multipliers.append(Multiplier(share(billing_percent), f"{billing_percent:f}%"))
            case Times.PER_100 | Times.PER_1000:
                multipliers += unit_multipliers(applies)
            case _:
                assert_never(times)
    return tuple(multipliers)


def unit_multipliers(applies: Applicability) -> tuple[Multiplier, ...]:
    """What turns a price for a hundred or a thousand into a price for one."""
    if applies.units_priced == 1:
        return ()
    return (Multiplier(Fraction(1, applies.units_priced), f"1/{applies.units_priced:,}"),)
