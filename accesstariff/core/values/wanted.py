"""What `Missing` can say is missing. `links.link_to_supply` knows the page on which each is entered."""

from dataclasses import dataclass
from datetime import date


@dataclass(frozen=True)
class Provision:
    """A rate or a term of a tariff. The other fields say what is known of it, for the form to start from."""

    tariff_id: int
    day: date | None = None
    terms: str = ""  # a kind
    rate: str = ""  # a code
    applies: str = ""


@dataclass(frozen=True)
class Companion:
    """The federal companion of a tariff that has none."""

    tariff_id: int


@dataclass(frozen=True)
class RateWording:
    """What a rate on a sheet applies to."""

    revision_id: int
    code: str


@dataclass(frozen=True)
class FederalRate:
    tariff_id: int
    code: str
    day: date


@dataclass(frozen=True)
class RateAmount:
    """The figure of a rate on a sheet that shows none, or none that is certain."""

    revision_id: int


@dataclass(frozen=True)
class Issuer:
    """Which of a shared tariff's issuing carriers a carrier files as."""

    carrier_id: int


@dataclass(frozen=True)
class Homing:
    """An office's tandem, its coordinates or its zone."""

    office_id: int


@dataclass(frozen=True)
class RouteMiles:
    route_id: int


@dataclass(frozen=True)
class MonthlyCount:
    account_id: int
    rate_code: str
    day: date


@dataclass(frozen=True)
class CallCount:
    """How many calls there were, for minutes that came without call records."""

    account_id: int


@dataclass(frozen=True)
class Certificate:
    """Whether a service is interstate, and the rate that it takes there."""

    service_id: int


@dataclass(frozen=True)
class Piu:
    account_id: int


@dataclass(frozen=True)
class ContractPrice:
    account_id: int
    rate_code: str
    day: date


@dataclass(frozen=True)
class ServiceTerm:
    """For one of an account's services, a term that the tariff offers."""

    account_id: int


@dataclass(frozen=True)
class ChargeInputs:
    """What a one-time charge is worked out from."""

    charge_id: int


@dataclass(frozen=True)
class AssumedMinutes:
    line_id: int  # of an unmeasured line


@dataclass(frozen=True)
class OfficeShare:
    """Any office's share of what a tandem counts."""

    tandem: str
    basis: str


@dataclass(frozen=True)
class ConsistentShares:
    """Shares of a tandem's offices that come to no more than the whole."""

    tandem: str


@dataclass(frozen=True)
class LegalRate:
    state: str
    kind: str


@dataclass(frozen=True)
class VarianceDecision:
    """Whether to adjust what an upgrade would price differently."""


Wanted = (
    Provision
    | Companion
    | RateWording
    | FederalRate
    | RateAmount
    | Issuer
    | Homing
    | RouteMiles
    | MonthlyCount
    | CallCount
    | Certificate
    | Piu
    | ContractPrice
    | ServiceTerm
    | ChargeInputs
    | AssumedMinutes
    | OfficeShare
    | ConsistentShares
    | LegalRate
    | VarianceDecision
)
