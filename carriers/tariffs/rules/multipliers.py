"""Miles, ends and billing percentage: what multiplies a transport rate."""

from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from accesstariff.core.values.money import share
from carriers.tariffs.rules.applicability import Applicability


class Multiplier(NamedTuple):
    value: Fraction
    words: str


def transport_multipliers(
    applies: Applicability, *, miles: int | None, ends: int | None, billing_percent: Decimal
) -> tuple[Multiplier, ...]:
    multipliers = []
    if "per-mile" in applies and miles is not None:
        multipliers.append(Multiplier(Fraction(miles), f"{miles} mi"))
    if "per-end" in applies and ends is not None:
        multipliers.append(Multiplier(Fraction(ends), "1 end" if ends == 1 else f"{ends} ends"))
    if "meet-point" in applies and billing_percent != 100:
        multipliers.append(Multiplier(share(billing_percent), f"{billing_percent:f}%"))
    return tuple(multipliers)
