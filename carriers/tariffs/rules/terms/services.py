"""Terms for what is in service: outages, leaving early, surcharges, labor and special construction."""

from decimal import Decimal
from typing import Literal

from pydantic import Field

from carriers.tariffs.rules.terms.base import Terms

Exclusion = Literal[
    "customer negligence",
    "equipment of the customer or others",
    "access to the premises denied",
    "agreed release or test",
    "release for repair refused",
    "cut off for interference",
    "maintenance of service visit",
    "national emergency",
    "disaster, strike, unrest or crime",
    "planned maintenance",
    "unapproved replacement of special construction",
]


class OutageTerms(Terms):
    """Without these terms, an outage earns no credit."""

    kind = "outage"
    title = "Outage credit"

    switched_minutes: int = Field(1440, ge=1, le=43200, title="Minutes in a period, for switched access")
    dedicated_minutes: int = Field(30, ge=1, le=43200, title="Minutes in a period, for dedicated service")
    surrender_minutes: int | None = Field(
        None, ge=1, le=43200, title="Minutes in a period, for service given up at the company's request"
    )
    floor: Decimal = Field(Decimal(0), ge=0, title="No credit under this many dollars")
    exclusions: tuple[Exclusion, ...] = Field((), title="Causes that earn no credit")
    on_assumed_minutes: bool = Field(True, title="Assumed minutes earn credit, as monthly rates do")


class EarlyEndTerms(Terms):
    """With these terms, a minimum period of over a month costs no more than the unrecovered cost."""

    kind = "early-end"
    title = "Early disconnection, limited by cost"


class TermPlanTerms(Terms):
    kind = "term-plan"
    title = "Term plans"

    liability_rate: str = Field("", title="Code of the percentage owed for leaving early")
    liability_on: Literal["remaining months", "undiscounted term less payments"] = Field(
        "remaining months", title="It is a percentage of the"
    )
    free_after_rise: Decimal | None = Field(
        None, gt=0, title="Leaving is free after one rise of this percent"
    )
    renewal_days: int | None = Field(
        None, ge=0, le=365, title="A term renews without instructions this many days before its end"
    )


class SurchargeTerms(Terms):
    kind = "surcharge"
    title = "Surcharge exemption"

    credit_days: int = Field(ge=0, le=999, title="A late certificate is credited for at most this many days")
    categories: tuple[str, ...] = Field(min_length=1, title="Exempt uses")


class MixedUseTerms(Terms):
    """With these terms, each channel turned to switched access takes its share off a facility's price."""

    kind = "mixed-use"
    title = "Mixed use of high capacity facilities"


class SharedUseTerms(Terms):
    """With these terms, a facility that also carries special access pays for its switched channels alone."""

    kind = "shared-use"
    title = "Shared use of high capacity facilities"


class DailyCapTerms(Terms):
    """With these terms, 30 days cost no more than a month, and each later day a thirtieth of it."""

    kind = "daily-cap"
    title = "Daily rates, limited by the monthly rate"


class LaborTerms(Terms):
    kind = "labor"
    title = "Labor"

    call_out_hours: int = Field(0, ge=0, le=24, title="A call-out is at least this many hours")
    free_stand_by_minutes: int = Field(0, ge=0, le=999, title="Minutes of stand-by that are free")


class EstimateTerms(Terms):
    kind = "estimate"
    title = "Engineering estimate"

    rates: tuple[str, ...] = Field((), max_length=1, title="Code of the percent by which it may be exceeded")
    percent: Decimal = Field(Decimal(0), ge=0, le=100, title="Without it, that percent")


class ConstructionTerms(Terms):
    kind = "construction"
    title = "Special construction"

    least_use: Decimal | None = Field(None, ge=0, le=100, title="Underuse is charged below this percent")
    notice_months: int | None = Field(None, ge=1, le=99, title="Months of notice before a liability ends")
