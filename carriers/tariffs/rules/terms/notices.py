"""Terms for the notices that the company and its customers owe each other."""

from datetime import date, timedelta
from typing import ClassVar, Self

from pydantic import BaseModel, Field, model_validator

from accesstariff.core.values.periods import add_months
from carriers.tariffs.rules.terms.base import Terms


class NoticeRules(BaseModel):
    """With neither days nor months, the tariff asks only for what is reasonable."""

    kind: ClassVar[str]
    title: ClassVar[str]
    is_request: ClassVar[bool] = False  # The time runs from a customer's request, and not back from a change.

    days: int | None = Field(None, ge=1, le=999, title="Days of notice, or to answer")
    months: int | None = Field(None, ge=1, le=99, title="Months of notice, or to answer")
    certified: bool = Field(False, title="It goes by certified mail")
    times_a_year: int | None = Field(None, ge=1, le=12, title="Times allowed in 12 months")

    @model_validator(mode="after")
    def _has_one_period(self) -> Self:
        if self.days and self.months:
            raise ValueError("Give the time in days or in months, not both.")
        return self

    @property
    def period(self) -> str:
        """Empty if there is none."""
        if self.months:
            return f"{self.months} months"
        return f"{self.days} days" if self.days else ""

    def after(self, day: date) -> date:
        return add_months(day, self.months or 0) + timedelta(self.days or 0)

    def before(self, day: date) -> date:
        return add_months(day, -(self.months or 0)) - timedelta(self.days or 0)


class NumberChangeTerms(Terms, NoticeRules):
    kind = "number-change"
    title = "Notice of a number change"


class ServiceWorkTerms(Terms, NoticeRules):
    kind = "service-work"
    title = "Notice of tests or work that affects service"


class EqualAccessTerms(Terms, NoticeRules):
    kind = "equal-access"
    title = "Notice of a conversion to equal access"


class CodeRoutingTerms(Terms, NoticeRules):
    kind = "code-routing"
    title = "Notice that a Feature Group B code will no longer be routed"


class BillDayTerms(Terms, NoticeRules):
    kind = "bill-day"
    title = "Notice of a new bill day"


class JointBillingTerms(Terms, NoticeRules):
    kind = "joint-billing"
    title = "Notice of a change in meet-point billing"


class VerificationTerms(Terms, NoticeRules):
    kind = "verification"
    title = "Customer's request to verify a bill"
    is_request = True


class CustomerAuditTerms(Terms, NoticeRules):
    kind = "customer-audit"
    title = "Customer's audit of its bills"
    is_request = True


class AssignmentTerms(Terms, NoticeRules):
    kind = "assignment"
    title = "Customer's assignment of its service"
    is_request = True


class ExtraTestsTerms(Terms, NoticeRules):
    kind = "extra-tests"
    title = "Customer's order for additional tests"
    is_request = True


class NxxChangeTerms(Terms, NoticeRules):
    kind = "nxx-change"
    title = "Customer's change of 500 or 900 codes"
    is_request = True


class RatioRequestTerms(Terms, NoticeRules):
    kind = "ratio-request"
    title = "Customer's request for the ratios of secondary carriers"
    is_request = True


def notice_kinds() -> dict[str, type[NoticeRules]]:
    return {terms.kind: terms for terms in NoticeRules.__subclasses__()}
