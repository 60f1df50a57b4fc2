"""Which PIU or PVU governs a charge."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import product
from operator import attrgetter

from accesstariff.core.values.periods import DAY, Period, add_months, quarter
from carriers.tariffs.rules.terms.factors import PiuTerms

REPORTED = ("customer", "order", "designated", "audit")
FALLBACKS = ("account", "measured", "default")

_recency = attrgetter("recency")
_ORIGINS = {
    "customer": "the customer's report",
    "order": "given with an order",
    "designated": "designated by the company",
    "developed": "developed from the previous quarter's calls",
    "audit": "found by audit",
    "account": "given on the account's order",
    "measured": "measured from the office's originating calls",
    "default": "set by the tariff",
    "carrier": "the carrier's own factor",
}


@dataclass(frozen=True)
class Factor:
    kind: str
    scope: str
    percent: Decimal
    source: str
    office_id: int | None = None
    received_date: date | None = None
    report_id: int | None = None
    locked: Period | None = None
    service: str = ""  # a feature group
    quarter_date: date | None = None  # a day in the quarter that it covers, if the report names one

    def __str__(self) -> str:
        return f"{self.kind.upper()} {self.percent:f}%"

    @property
    def origin(self) -> str:
        scope = "" if self.scope == "all" else f", {self.scope}"
        service = f", {self.service.upper()}" if self.service else ""
        received = f", received {self.received_date}" if self.source in REPORTED else ""
        return f"{_ORIGINS[self.source]}{scope}{service}{received}"

    @property
    def recency(self) -> tuple[date, int]:
        return self.received_date or date.min, self.report_id or 0

    @property
    def reach(self) -> tuple[str, str, int | None]:
        return self.service, self.scope, self.office_id

    @property
    def covered(self) -> Period:
        """The quarter that a report is for."""
        assert self.received_date
        return quarter(self.quarter_date) if self.quarter_date else quarter(self.received_date, -1)

    def includes(self, other: "Factor") -> bool:
        """Whether it is a figure for all the traffic that `other` is for."""
        return (
            self.kind == other.kind
            and self.scope in ("all", *scopes_of(other.scope))
            and self.service in ("", other.service)
            and self.office_id in (None, other.office_id)
        )


@dataclass(frozen=True)
class FactorSet:
    """The factors in force on one bill. The bill keeps them, so that no later report reaches back."""

    factors: tuple[Factor, ...] = ()

    def governing(
        self, kind: str, scopes: Iterable[str], day: date, office_id: int | None = None, service: str = ""
    ) -> Factor | None:
        """A locked audit; else the newest report for the narrowest scope; else a fallback."""
        wanted = list(product((service, ""), (*scopes, "all"), (office_id, None)))
        found = [f for f in self.factors if f.kind == kind and f.reach in wanted]
        found.sort(key=_recency, reverse=True)
        found.sort(key=lambda factor: wanted.index(factor.reach))
        tiers = [
            [f for f in found if f.locked and day in f.locked],
            [f for f in found if f.source in REPORTED and (not f.locked or day >= f.locked.end)],
            *([f for f in found if f.source == source] for source in FALLBACKS),
        ]
        return next((tier[0] for tier in tiers if tier), None)

    def covering(self, other: Factor, day: date) -> Factor | None:
        """The factor that governs the traffic that `other` is for."""
        return self.governing(other.kind, scopes_of(other.scope), day, other.office_id, other.service)

    def sourced(self, source: str, scope: str = "all") -> Factor | None:
        found = (f for f in self.factors if (f.source, f.scope) == (source, scope))
        return max(found, key=_recency, default=None)

    @property
    def lock_dates(self) -> set[date]:
        return {day for f in self.factors if f.locked for day in (f.locked.start, f.locked.end)}


def scopes_of(traffic: str) -> tuple[str, ...]:
    """The scopes whose factors serve for this traffic, narrowest first."""
    return ("toll-free", "originating") if traffic == "toll-free" else (traffic,)


def overtaking(report: Factor, others: Iterable[Factor]) -> Factor | None:
    """The customer's report for a later quarter that was on file when this late one came."""
    if report.source != "customer" or report.quarter_date is None:
        return None
    for other in others:
        came_before = other.source == "customer" and other.recency < report.recency
        if came_before and other.covered > report.covered and other.includes(report):
            return other
    return None


def without_overtaken(reports: Sequence[Factor]) -> list[Factor]:
    """A late answer for an older quarter never outranks a newer quarter's."""
    if not any(report.quarter_date for report in reports):
        return list(reports)
    overtaken = set()
    latest = date.min
    for report in sorted((f for f in reports if f.source == "customer"), key=_recency):
        opens = report.covered.start
        if opens < latest and overtaking(report, reports):  # the search is rarely needed
            overtaken.add(report)
        latest = max(latest, opens)
    return [report for report in reports if report not in overtaken]


def without_lapsed(reports: Sequence[Factor]) -> list[Factor]:
    """A designated factor ends with the customer's next report, even one for all traffic together."""
    reports = without_overtaken(reports)
    broad = [f for f in reports if f.source == "customer" and f.reach == ("", "all", None)]
    return [
        factor
        for factor in reports
        if factor.source != "designated"
        or not any(later.kind == factor.kind and later.recency > factor.recency for later in broad)
    ]


def is_in_force(factor: Factor, period: Period, terms: PiuTerms) -> bool:
    """Whether a report governs the bill that closes `period`."""
    if factor.locked:
        return factor.locked.start <= period.end
    if factor.received_date is None or period.end <= factor.received_date:
        return factor.received_date is None
    if factor.kind != "piu" or factor.source in ("order", "audit"):
        return True
    opens = quarter(factor.received_date).start
    if terms.starts == "second month":
        return period.end >= add_months(opens, 1)
    return terms.starts == "next bill" or period.start >= opens


def developed_quarter(period: Period, terms: PiuTerms) -> Period:
    """The quarter whose developed PIU governs the bill that closes `period`."""
    latest = quarter(period.end - DAY)
    developed = Factor("piu", "all", Decimal(0), "developed", received_date=latest.start)
    return latest if is_in_force(developed, period, terms) else quarter(latest.start, -1)
