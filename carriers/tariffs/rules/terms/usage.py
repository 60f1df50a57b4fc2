"""Terms for measuring calls."""

from datetime import time
from typing import Literal

from pydantic import Field

from accesstariff.core.values.calendars import Calendar, Holiday
from carriers.tariffs.rules.terms.base import Terms


class UsageTerms(Terms):
    kind = "usage"
    title = "Measuring usage"

    rounded_per: Literal["office", "tandem"] = Field(
        default="office", title="Minutes are added up and rounded for each"
    )
    vertical_replaces_basic: bool = Field(
        default=False, title="A vertical-feature query replaces the basic one"
    )
    rounds_each_line: bool = Field(
        default=False, title="Feature Group A minutes are rounded for each line or hunt group"
    )
    miles_to_wire_center: bool = Field(
        default=False, title="Miles of toll-free, 500 and 900 calls run to the customer's serving wire center"
    )


class OffPeakTerms(Terms):
    kind = "off-peak"
    title = "Off-peak discount"

    rates: tuple[str, ...] = Field(
        min_length=1, title="Codes of the rates that hold the discount, in percent"
    )
    begins: time = Field(title="On weekdays it begins at")
    ends: time = Field(title="and ends at")
    saturday: bool = Field(default=True, title="All Saturday")
    sunday: bool = Field(default=True, title="All Sunday")
    holidays: tuple[Holiday, ...] = Field(default=(), title="All day on")
    observed: bool = Field(default=True, title="A weekend holiday is observed on the nearest weekday")

    @property
    def calendar(self) -> Calendar:
        return Calendar(self.holidays, self.observed)
