"""What multiplies a rate besides its quantity: miles, ends and billing percentage."""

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
            case _:
                assert_never(times)
    return tuple(multipliers)
