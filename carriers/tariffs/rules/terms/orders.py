"""Terms for access orders and their changes."""

from decimal import Decimal
from typing import Literal

from pydantic import Field

from carriers.tariffs.rules.terms.base import Terms

PERCENTAGES = "Codes of the percentages: for the first unit, then for each other"


class OrderTerms(Terms):
    kind = "order"
    title = "Access orders"

    rate: str = Field("", title="Code of the charge for each order")
    standard_days: int | None = Field(None, ge=1, le=365, title="Standard interval in days")
    latest_months: int | None = Field(None, ge=1, le=99, title="Latest service date, in months past that")


class DateChangeTerms(Terms):
    kind = "date-change"
    title = "Service date change"

    days: int = Field(ge=0, le=999, title="The date may move this many days past the original one")
    rate: str = Field("", title="Code of the charge for each change")


class DesignChangeTerms(Terms):
    kind = "design-change"
    title = "Design change"

    rate: str = Field(title="Code of the charge for each change")


class ExpediteTerms(Terms):
    kind = "expedite"
    title = "Expedited order"

    cap_rate: str = Field(title="Code of the largest percentage of the installation charges")


class AcceptanceTerms(Terms):
    kind = "acceptance"
    title = "Customer not ready"

    days: int = Field(30, ge=0, le=999, title="Days to accept service, before billing or cancellation")
    counted_from: Literal["latest date", "original date"] = Field("latest date", title="Counted from the")


class CancellationTerms(Terms):
    kind = "cancellation"
    title = "Cancellation of an order"

    formula: Literal["days elapsed", "cost up to the minimum period", "cost up to the one-time charges"] = (
        Field(title="The charge goes by")
    )
    day_one: Literal["receipt", "confirmation"] = Field("receipt", title="Day one is that of the order's")
    late_days: int | None = Field(None, ge=0, le=999, title="Free if the company is more days late than")
    notice_days: int | None = Field(
        None, ge=0, le=99, title="Business days of notice before the service date"
    )
    writing_days: int | None = Field(None, ge=0, le=99, title="Days to confirm an oral notice in writing")


class DisconnectTerms(Terms):
    kind = "disconnect"
    title = "Notice to disconnect"

    days: int = Field(ge=0, le=99, title="Days of notice")
    business_days: bool = Field(False, title="Only business days count")
    writing_days: int | None = Field(None, ge=0, le=99, title="Days to confirm an oral notice in writing")


class RearrangementTerms(Terms):
    kind = "rearrangement"
    title = "Rearrangement"

    rates: tuple[str, ...] = Field((), max_length=2, title=PERCENTAGES)
    percent: Decimal = Field(Decimal(100), ge=0, le=100, title="Without them, percent of installation")
    new_minimum: bool = Field(False, title="A new minimum period begins")
    stand_in_rate: str = Field("", title="Code of the percentage of a charge that stands for installation")


class MoveTerms(Terms):
    """Without these terms, every move is a disconnection and an installation."""

    kind = "move"
    title = "Move within a building"

    rates: tuple[str, ...] = Field((), max_length=2, title=PERCENTAGES)
    percent: Decimal = Field(Decimal(100), ge=0, le=100, title="Without them, percent of installation")
    new_minimum: bool = Field(False, title="A new minimum period begins")


class CicTerms(Terms):
    kind = "extra-cics"
    title = "Additional CICs"

    new_rate: str = Field(title="On new trunks: code of the percentage of an additional trunk's charge")
    rates: tuple[str, ...] = Field(min_length=1, max_length=2, title=f"On an existing group. {PERCENTAGES}")


class FreeChangeTerms(Terms):
    kind = "free-changes"
    title = "Changes without charge"

    changes: tuple[str, ...] = Field(min_length=1, title="Free changes")
    waivable: tuple[str, ...] = Field((), title="Changes that are free only if the company waives the charge")
    reroutes: tuple[str, ...] = Field((), title="Those of either kind that give a trunk group a new routing")


class RestorationTerms(Terms):
    kind = "restoration"
    title = "Service after fire or flood"

    days: int = Field(60, ge=0, le=999, title="Installation is free if begun within this many days")
