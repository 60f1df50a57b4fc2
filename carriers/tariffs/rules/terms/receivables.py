"""Terms for disputes, deposits and collection."""

from typing import Literal, Self

from pydantic import Field, model_validator

from carriers.tariffs.rules.terms.base import Terms
from carriers.tariffs.rules.terms.billing import LateChargeTerms

Basis = Literal["fraction a day", "percent a year"]


class DisputeTerms(Terms):
    """Without these terms there is no grace and no deadline, and a refund bears no interest."""

    kind = "dispute"
    title = "Billing disputes"

    reply_days: int | None = Field(default=None, ge=1, le=365, title="Working days to answer a claim")
    grace_days: int = Field(default=0, ge=0, le=365, title="Days of grace on a withheld amount")
    grace_in_working_days: bool = Field(default=False, title="Grace counts working days")
    grace_if_timely: bool = Field(
        default=False, title="Grace needs the claim and the undisputed part by the due date"
    )
    claim_months: int | None = Field(default=None, ge=1, le=120, title="Months after the due date to claim")
    claim_days: int | None = Field(default=None, ge=1, le=3650, title="Or days after the due date to claim")
    interest_from: Literal["payment", "claim", "end of grace"] = Field(
        default="payment", title="Refund interest runs from"
    )
    late_claim_earns: bool = Field(default=True, title="A later claim earns interest from its own date")
    late_claim_is_barred: bool = Field(default=False, title="A later claim is barred")
    credit_to_due_date: bool = Field(
        default=False, title="Interest on a credit runs to the due date of the bill that carries it"
    )
    rate: str = Field(title="Code of the rate of refund interest")
    basis: Basis = Field(default="fraction a day", title="The figure is a")
    legal_maximum: bool = Field(default=True, title="The legal maximum applies if it is lower")

    @model_validator(mode="after")
    def _has_one_window(self) -> Self:
        if self.claim_months and self.claim_days:
            raise ValueError("Give the time to claim in months or in days, not both.")
        return self

    @property
    def interest(self) -> LateChargeTerms:
        return LateChargeTerms(rate=self.rate, basis=self.basis, legal_maximum=self.legal_maximum)


class DepositTerms(Terms):
    kind = "deposit"
    title = "Deposits"

    months: int = Field(default=2, ge=1, le=24, title="At most this many months of charges")
    rate: str | None = Field(default=None, title="Code of the rate of interest, unless state law sets it")
    basis: Basis = Field(default="fraction a day", title="The figure is a")
    compounded: Literal["daily", "yearly"] = Field(default="daily", title="Interest is compounded")
    legal_maximum: bool = Field(default=False, title="The legal maximum applies if it is lower")
    prompt_months: int = Field(default=12, ge=1, le=120, title="Returned after months of prompt payment")
    warnings: int | None = Field(
        default=None, ge=1, le=12, title="Notices of non-payment in a year that call for one"
    )
    demand_days: int | None = Field(default=None, ge=1, le=365, title="Days to pay it after a written demand")
    oral_days: int | None = Field(
        default=None, ge=1, le=365, title="Days after oral notice, where credit was misrepresented"
    )
    installments: bool = Field(default=False, title="It may be paid in installments")
    guarantor_years: int | None = Field(
        default=None, ge=0, le=99, title="A customer with this many years of service may guarantee it"
    )
    follows_candidates_bills: bool = Field(
        default=False, title="A political candidate's deposit follows each month's bill"
    )

    @property
    def interest(self) -> LateChargeTerms | None:
        if self.rate is None:
            return None
        return LateChargeTerms(rate=self.rate, basis=self.basis, legal_maximum=self.legal_maximum)


class NonPaymentTerms(Terms):
    kind = "non-payment"
    title = "Notice of non-payment"

    days: int = Field(ge=0, le=365, title="Days of notice before orders are refused")
    certified: bool = Field(default=True, title="It goes by certified mail")


class NettingTerms(Terms):
    """Without these terms, nothing is netted."""

    kind = "netting"
    title = "Netting against purchased receivables"

    days: int = Field(ge=0, le=365, title="Days of notice")


class AdvancePaymentTerms(Terms):
    kind = "advance-payment"
    title = "Advance payments"

    months: int = Field(default=1, ge=0, le=24, title="Months of charges, beside the one-time charges")


class CoinTerms(Terms):
    kind = "coin"
    title = "Coin revenue"

    days: int = Field(ge=0, le=365, title="Days from the coin record day to its payment")
