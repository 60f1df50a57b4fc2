"""Terms for collecting PIU and PVU reports, and for auditing them."""

from typing import ClassVar, Literal, Self

from pydantic import BaseModel, Field, model_validator

from carriers.tariffs.rules.terms.base import Terms

Scope = Literal["all", "originating", "terminating", "toll-free", "facility"]


class PiuReportTerms(Terms):
    """Without these terms, no quarterly report is owed."""

    kind = "piu-report"
    title = "Quarterly PIU report"

    due_day: int = Field(ge=1, le=30, title="Due on this day of the quarter's first month")
    by_service: bool = Field(False, title="May be given for each feature group")
    by_office: bool = Field(False, title="May be given for each end office")
    whole: tuple[Scope, ...] = Field((), title="A whole number for")
    flag_points: int = Field(5, ge=0, le=100, title="A move of more than this many points is flagged")
    flags_late: bool = Field(False, title="A late report waits for staff to accept it")


class PiuStudyTerms(Terms):
    kind = "piu-study"
    title = "Study behind a PIU report"

    min_months: int = Field(ge=1, le=120, title="Covers at least this many months")
    max_months: int = Field(ge=1, le=120, title="Covers at most this many months")
    max_age_days: int = Field(ge=0, le=3650, title="Ends at most this many days before the deadline")

    @model_validator(mode="after")
    def _is_in_order(self) -> Self:
        if self.max_months < self.min_months:
            raise ValueError("The longest study is shorter than the shortest.")
        return self


class PvuReportTerms(Terms):
    kind = "pvu-report"
    title = "PVU report"

    combined: bool = Field(default=False, title="One factor serves both directions")
    facility: bool = Field(default=False, title="Facilities have a factor of their own")
    whole: bool = Field(default=False, title="Whole numbers only")
    flag_points: int = Field(default=5, ge=0, le=100, title="A move of more than this many points is flagged")


class MissingReportTerms(Terms):
    """Without these terms, the last report simply carries forward."""

    kind = "piu-missing"
    title = "Missing PIU report"

    letter_days: int | None = Field(None, ge=1, le=365, title="Days that the letter allows")
    designated: int = Field(ge=0, le=100, title="PIU designated after that")
    is_automatic: bool = Field(False, title="The company must designate it, and does so automatically")
    own_figure: bool = Field(False, title="The company may designate a figure of its own instead")
    papers_days: int | None = Field(None, ge=1, le=365, title="Days from receipt of a demand for work papers")
    review_days: int | None = Field(None, ge=1, le=365, title="Days for the company to review them")


class PiuListTerms(Terms):
    kind = "piu-list"
    title = "Yearly list of reported PIUs"

    month: int = Field(ge=1, le=12, title="Due at the commission in this month")
    day: int = Field(1, ge=1, le=31, title="on this day")


class AuditRules(BaseModel):
    """What PIU and PVU audits have in common. An empty field means that the tariff has no such rule."""

    kind: ClassVar[str]

    inquiry_days: int | None = Field(None, ge=1, le=365, title="Days to answer a first letter of inquiry")
    records_days: int | None = Field(None, ge=1, le=365, title="Days to supply records")
    records_from: Literal["request", "receipt"] = Field("request", title="Those days run from the")
    review_days: int | None = Field(None, ge=1, le=365, title="Days for the company to review them")
    requests_a_year: int | None = Field(None, ge=1, le=12, title="Requests for records allowed in a year")
    call_months: int | None = Field(
        None, ge=1, le=12, title="Months of future call records that may be asked for once a year"
    )
    tells_commission: bool = Field(False, title="The commission is told of a customer that does not answer")
    previous_factor: Literal["never", "without records", "during the audit"] = Field(
        "never", title="The factor before the disputed one is billed"
    )
    no_records_percent: int | None = Field(None, ge=0, le=100, title="Factor allowed if no records come")
    audits_a_year: int | None = Field(None, ge=1, le=12, title="Audits allowed in a year")
    shift_points: int | None = Field(
        None, ge=1, le=100, title="An unexplained shift of this many points allows one more"
    )
    joint_auditor: bool = Field(False, title="A jointly chosen auditor is paid in halves")
    quarters_back: int | None = Field(
        None, ge=0, le=20, title="The result governs this many quarters before that of completion"
    )
    quarters_after: int | None = Field(None, ge=1, le=20, title="It is locked for this many quarters after")
    rerates_if_upheld: bool = Field(False, title="If the customer was right, contested bills are corrected")
    contest_days: int | None = Field(None, ge=1, le=365, title="Days to contest the result")
    settle_days: int | None = Field(None, ge=1, le=365, title="Days to settle a contest before arbitration")

    @model_validator(mode="after")
    def _reaches_back_only_when_locked(self) -> Self:
        if self.quarters_after is None and (self.quarters_back is not None or self.rerates_if_upheld):
            raise ValueError("A result that reaches back needs the number of quarters it is locked for.")
        return self


class PiuAuditTerms(Terms, AuditRules):
    kind = "piu-audit"
    title = "PIU audit"


class PvuAuditTerms(Terms, AuditRules):
    kind = "pvu-audit"
    title = "PVU verification"
