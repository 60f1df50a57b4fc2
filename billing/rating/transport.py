"""Miles, ends and billing percentage: what multiplies a transport rate."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from accesstariff.core.errors import Missing
from accesstariff.core.money import share
from billing.rating.lines import Multiplier
from carriers.tariffs.applicability import Applicability


@dataclass(frozen=True)
class Site:
    """An end office, and its way to its tandem, on some day."""

    office_id: int
    clli: str
    tandem: str = ""
    owns_tandem: bool = False
    miles: int | None = None
    billing_percent: Decimal = Decimal(100)

    def check_tandem(self, *, with_miles: bool) -> None:
        if not self.tandem:
            reason = f"Office {self.clli} has calls by way of a tandem, but no tandem."
        elif with_miles and self.miles is None:
            reason = f"Office {self.clli} and its tandem {self.tandem} need V and H coordinates."
        else:
            return
        raise Missing(reason, "directory_office_change", self.office_id)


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
