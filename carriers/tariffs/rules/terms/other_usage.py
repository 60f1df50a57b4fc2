"""Terms for usage that is not one record a call, and for routes that several companies provide."""

from typing import Literal

from pydantic import Field

from carriers.tariffs.rules.terms.base import Terms

FeatureGroup = Literal["FGA", "FGB", "FGC", "FGD"]


class AssumedMinutesTerms(Terms):
    """A two-way line is assumed to carry the sum of both directions."""

    kind = "assumed-minutes"
    title = "Assumed minutes"

    fga_originating: int = Field(default=0, ge=0, title="Originating minutes a month on an FGA line")
    fga_terminating: int = Field(default=0, ge=0, title="Terminating minutes a month on an FGA line")
    fgb_originating: int = Field(default=0, ge=0, title="Originating minutes a month on an FGB trunk")
    fgb_terminating: int = Field(default=0, ge=0, title="Terminating minutes a month on an FGB trunk")
    shortfall: Literal[
        "the other direction", "the other direction, up to its own figure", "the measured direction"
    ] = Field(
        default="the other direction",
        title="What a two-way line measured one way lacks of the two-way figure is billed in",
    )
    compares_wats: bool = Field(
        default=False,
        title="WATS lines pay the greater of assumed minutes and those measured at their office",
    )

    def monthly(self, feature_group: str) -> dict[str, int]:
        """By direction, or empty if the tariff assumes nothing for this feature group."""
        minutes = {way: getattr(self, f"{feature_group}_{way}") for way in ("originating", "terminating")}
        return minutes if any(minutes.values()) else {}


class TrafficStudyTerms(Terms):
    kind = "traffic-studies"
    title = "Factored and imputed minutes"

    factored: tuple[FeatureGroup, ...] = Field(
        default=(), title="Non-conversation time is added to the originating minutes of"
    )
    imputed: tuple[FeatureGroup, ...] = Field(
        default=(), title="Unmeasured terminating minutes are imputed for"
    )


class LostRecordsTerms(Terms):
    """Without these terms, nothing is estimated."""

    kind = "lost-records"
    title = "Estimates for lost records"

    weeks: int = Field(default=4, ge=1, le=13, title="Weeks of earlier usage that an estimate rests on")


class ResaleTerms(Terms):
    kind = "resale"
    title = "Resale credit"

    rates: tuple[str, ...] = Field(min_length=1, title="Codes of the rates that resold minutes do not pay")
    report_days: int = Field(ge=0, le=365, title="Days from the resold service's bill to its report")
    reuse_months: int = Field(
        default=0, ge=0, le=120, title="Further months for which the last report serves"
    )


class SecondaryCarrierTerms(Terms):
    kind = "secondary-carrier"
    title = "Minutes as a secondary exchange carrier"

    non_premium: bool = Field(default=False, title="They take the non-premium rates")
    transport_rates: tuple[str, ...] = Field(
        default=(), title="Codes of the rates that only originating FGA minutes pay"
    )


class MeetPointTerms(Terms):
    kind = "meet-point"
    title = "Service from several companies"

    single_bill: bool = Field(default=False, title="One company may bill for all")
    waits_for_all: bool = Field(default=False, title="Monthly charges wait until every company is ready")
