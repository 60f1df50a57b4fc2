"""Terms for bills and their payment."""

from decimal import Decimal
from typing import Literal, Self

from pydantic import Field, model_validator

from accesstariff.core.values.calendars import Calendar, Holiday
from carriers.tariffs.rules.terms.base import Terms


class PaymentTerms(Terms):
    kind = "payment"
    title = "Due date"

    days: int | None = Field(default=None, ge=1, le=365, title="Due this many days after the bill date")
    next_bill_day: bool = Field(default=False, title="Due on the next bill day, if that is sooner")
    mailing_days: int | None = Field(
        default=None, ge=0, le=365, title="Mailing later than this many days extends it"
    )
    holidays: tuple[Holiday, ...] = Field(default=(), title="Holidays")
    observed: bool = Field(default=True, title="A weekend holiday is observed on the nearest weekday")

    @model_validator(mode="after")
    def _has_a_term(self) -> Self:
        if self.days is None and not self.next_bill_day:
            raise ValueError("Give a number of days, the next bill day, or both.")
        return self

    @property
    def calendar(self) -> Calendar:
        return Calendar(self.holidays, self.observed)


class LateChargeTerms(Terms):
    """Without these terms, a carrier bills no late charge."""

    kind = "late-charge"
    title = "Late charge"

    rate: str = Field(title="Code of the rate that holds the figure")
    basis: Literal["fraction a day", "percent a year", "percent a month"] = Field(
        default="fraction a day", title="The figure is a"
    )
    legal_maximum: bool = Field(default=True, title="The legal maximum applies if it is lower")
    months: Literal["each month begun", "compounded monthly", "each month begun, compounded"] | None = Field(
        default=None, title="A percent a month is counted", description="Empty for days over 30."
    )
    minimum: Decimal | None = Field(
        default=None, ge=0, le=10**6, decimal_places=2, title="Least charge on a late bill, in dollars"
    )

    @model_validator(mode="after")
    def _counts_months_only_by_the_month(self) -> Self:
        if self.months and self.basis != "percent a month":
            raise ValueError("Months are counted only where the figure is a percent a month.")
        return self

    def misreading(self, unit: str, figure: Decimal | None) -> str:
        """Why the rate cannot be what these terms take it for. Empty if it can."""
        periods = {"day", "month", "year"}.intersection(unit.lower().split())
        if periods and self.basis.split()[-1] not in periods:
            return f"The late charge is a {self.basis}, but its rate {self.rate} is for each {min(periods)}."
        if self.basis == "fraction a day" and figure and figure >= Decimal("0.01"):
            return f"The late charge is a fraction a day, so its rate {self.rate} would be {figure:%} a day."
        return ""


class LimitationTerms(Terms):
    kind = "limitation"
    title = "Limitation period"

    years: int = Field(ge=1, le=99, title="Years within which a charge must be billed")


class MonthlyTerms(Terms):
    kind = "monthly"
    title = "Monthly charges"

    minimum_months: int = Field(
        default=1, ge=0, le=240, title="Minimum period in months, unless the rate has its own"
    )
    federal_in_arrears: bool = Field(default=False, title="Federal Government accounts pay in arrears")
    estimates_usage: bool = Field(
        default=False, title="Lines and trunks that leave early pay estimated usage for the rest"
    )
