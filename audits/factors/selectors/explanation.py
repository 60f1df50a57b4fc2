"""Which factor governs a bill, and why each other one does not."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

from accesstariff.core.values.errors import Missing
from accesstariff.core.values.money import figure
from accesstariff.core.values.periods import Period
from billing.rating.split import Splitter
from carriers.accounts.models import Account
from carriers.jurisdiction.forms import TRAFFIC
from carriers.jurisdiction.models import FactorReport
from carriers.jurisdiction.rules.factors import (
    ALL_TRAFFIC,
    REPORTED,
    Factor,
    FactorSet,
    is_in_force,
    later_quarter_report,
)
from carriers.jurisdiction.rules.reporting import quarter_name
from carriers.tariffs.rules.book import Citation, RateBook
from carriers.tariffs.rules.dimensions import FEATURE_GROUPS
from carriers.tariffs.rules.terms.factors import PiuTerms

State = FactorReport.State

_NOT_COUNTING: dict[str, str] = {
    State.PENDING: "It waits for review.",
    State.REJECTED: "It was rejected.",
    State.WITHDRAWN: "It was withdrawn.",
    State.STRUCK: "It was entered in error.",
}
_STARTS = {
    "second month": "This tariff holds a PIU until the second month of the quarter.",
    "reporting month": "This tariff applies it to usage from the bill date of its reporting month.",
}


@dataclass(frozen=True)
class Ruling:
    """The factor that governs one kind of traffic on a bill, and why."""

    traffic: str
    days: Period | None  # where a lock divides the period
    figure: str
    factors: tuple[Factor, ...]
    why: str

    def overlaps(self, other: "Ruling") -> bool:
        """Whether the two are about the same traffic on some day."""
        if self.traffic != other.traffic:
            return False
        if not (self.days and other.days):
            return True
        return self.days.start < other.days.end and other.days.start < self.days.end


@dataclass
class Explanation:
    account: Account
    period: Period
    factors: FactorSet
    book: RateBook
    issued: "Explanation | None" = None  # the same bill, with the factors that it was issued with

    @property
    def terms(self) -> PiuTerms:
        return self.book.required(PiuTerms, self.period.end)

    @property
    def citation(self) -> Citation:
        return self.book.cite(PiuTerms, self.period.end)

    @cached_property
    def rulings(self) -> list[Ruling]:
        spans = self.period.cut(self.factors.lock_dates)
        rulings = [
            replace(ruling, days=span if len(spans) > 1 else None)
            for span in spans
            for ruling in self._usage(span.start)
        ]
        return [*rulings, *self._charges()]

    @property
    def reports_explained(self) -> Iterator[tuple[FactorReport, str]]:
        """Each report on file, and why it does not govern. Empty for one that does."""
        reports = self.account.factor_reports.exclude(state=State.CORRECTED)
        for report in reports.select_related("office", "corrects"):
            if self._uses(report):
                yield report, ""
            elif self.issued and self.issued._uses(report):
                yield report, f"It governed the bill as issued. {self._why_not(report)}"
            elif report.source != FactorReport.Source.DEVELOPED:
                yield report, self._why_not(report)

    def _uses(self, report: FactorReport) -> bool:
        # A developed PIU is stored only after the first bill that uses it.
        unstored = replace(report.factor, report_id=None)
        used = (factor for ruling in self.rulings for factor in ruling.factors)
        return any(factor.report_id == report.pk or factor == unstored for factor in used)

    def _splitter(self, day: date, service: str = "") -> Splitter:
        return Splitter(self.account.pk, self.book, self.factors, day, service)

    def _usage(self, day: date) -> Iterator[Ruling]:
        offices = self.account.carrier.offices.in_bulk()
        narrower = dict.fromkeys(
            (f.service, f.office_id) for f in self.factors.factors if f.service or f.office_id
        )
        for traffic in ("originating", "terminating", "toll-free"):
            general = self._piu(self._splitter(day), traffic, None)
            yield general
            for service, office_id in narrower:
                own = self._piu(self._splitter(day, service), traffic, office_id)
                if own.factors != general.factors:
                    place = [FEATURE_GROUPS.get(service), offices.get(office_id)]
                    names = [own.traffic, *(str(part) for part in place if part)]
                    yield replace(own, traffic=", ".join(names))
        for direction in ("originating", "terminating"):
            percent, used = self._splitter(day).pvu(direction)
            if used:
                why = "Customer's + carrier's × (1 − customer's)." if len(used) == 2 else _why(used[0], day)
                yield Ruling(
                    f"VoIP share of {TRAFFIC[direction]}", None, f"PVU {figure(percent)}%", used, why
                )

    def _charges(self) -> Iterator[Ruling]:
        """For monthly and one-time charges, and for those of each feature group with a PIU of its own."""
        general = self._facility_piu("", "monthly and one-time charges")
        yield general
        for service in dict.fromkeys(factor.service for factor in self.factors.factors if factor.service):
            own = self._facility_piu(service, f"charges from orders for {FEATURE_GROUPS[service]}")
            if own.factors != general.factors:
                yield own

    def _facility_piu(self, service: str, charges: str) -> Ruling:
        try:
            piu = self._splitter(self.period.end, service).facility_piu()
        except Missing as missing:
            return Ruling(charges, None, "None", (), str(missing))
        return Ruling(charges, None, str(piu), (piu,), _why(piu, self.period.end))

    def _piu(self, splitter: Splitter, traffic: str, office_id: int | None) -> Ruling:
        try:
            piu = splitter.piu(traffic, office_id)
        except Missing as missing:
            return Ruling(TRAFFIC[traffic], None, "None", (), str(missing))
        return Ruling(TRAFFIC[traffic], None, str(piu), (piu,), _why(piu, splitter.day))

    def _why_not(self, report: FactorReport) -> str:
        factor = report.factor
        if report.state != State.ACCEPTED:
            return _NOT_COUNTING[report.state]
        if factor.locked and self.period.end < factor.locked.start:
            return f"It governs from {factor.locked.start}."
        if not factor.locked and report.received_date >= self.period.end:
            return "It came on or after the bill date, and a report never reaches back."
        if not is_in_force(factor, self.period, self.terms):
            return _STARTS[self.terms.starts]
        kept = [other for other in self.factors.factors if other.kind == factor.kind]
        if any(other.report_id == report.pk for other in kept):
            return "It is in force, but outranked as shown above."
        if later := later_quarter_report(factor, kept):
            return f"It is for an older quarter than the report for {quarter_name(later.covered.start)}."
        for other in kept:
            covers_it = other.reach in (factor.reach, ALL_TRAFFIC)
            if covers_it and other.source != "developed" and other.recency > factor.recency:
                return "A newer report replaced it."
        return "It was not on file when the bill was issued."


def _why(factor: Factor, day: date) -> str:
    if factor.locked and day in factor.locked:
        return f"An audit outranks everything from {factor.locked}."
    if factor.source == "developed":
        return "The company's own measure outranks the customer's reports."
    if factor.source in REPORTED:
        return "The newest report in force, for the narrowest scope that has one."
    return "No report is in force for this traffic."
