"""Terms for dividing charges between jurisdictions."""

from decimal import Decimal
from typing import Literal

from pydantic import Field

from carriers.tariffs.rules.terms.base import Terms

SeparatePiu = Literal["500", "700", "900", "directory", "lidb", "entrance", "direct-trunk"]
Direction = Literal["originating", "terminating"]


class PiuTerms(Terms):
    kind = "piu"
    title = "Percent interstate use"

    split: Literal["call by call", "developed PIU", "customer's PIU"] = Field(
        "call by call", title="Minutes are split"
    )
    starts: Literal["next bill", "second month", "reporting month"] = Field(
        "next bill", title="A report starts with the"
    )
    facility_scope: Literal["facility", "originating"] = Field(
        "facility", title="Monthly and one-time charges take the PIU for"
    )
    measured_fallback: bool = Field(False, title="Without a PIU, the measured originating share serves")
    default: Decimal | None = Field(None, ge=0, le=100, title="PIU when there is no other")
    monthly_originating: bool = Field(
        False, title="The originating PIU is developed each month, for each office, from its calls"
    )
    separate: tuple[SeparatePiu, ...] = Field((), title="A PIU of its own may be reported for")
    interstate_unless_reported: tuple[Literal["500", "700", "900"], ...] = Field(
        (), title="Without one, calls are wholly interstate if they are to"
    )


class PvuTerms(Terms):
    """Without these terms, no minute counts as VoIP."""

    kind = "pvu"
    title = "Percent VoIP usage"

    directions: tuple[Direction, ...] = Field((), title="Applies to")
    only_own_factor: tuple[Direction, ...] = Field(
        (), title="A PVU for all traffic does not serve for this direction"
    )
    facility_credit: bool = Field(False, title="The facility PVU earns a credit on monthly transport")
    fixed: Decimal | None = Field(None, ge=0, le=100, title="PVU set by the tariff, in place of reports")
    adds_carrier_factor: bool = Field(False, title="The carrier's own factor adds to the customer's")
    lower_rate: bool = Field(False, title="VoIP minutes take the lower of the filed and federal rates")
    rate_prefix: str = Field("", title="A VoIP rate filed here has the usual rate's code after")
