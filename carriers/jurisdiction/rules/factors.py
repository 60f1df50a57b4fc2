"""Which factor governs a charge."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import product
from operator import attrgetter

from accesstariff.core.values.periods import DAY, Period, add_months, quarter
from carriers.tariffs.rules.terms.factors import PiuTerms

REPORTED = ("customer", "order", "designated", "audit")
FALLBACKS = ("account", "measured", "default")  # in the order in which they are tried
ALL_TRAFFIC = ("", "all", None)  # the `Factor.reach` of a factor that is not narrowed in any way

LOCAL_KINDS = ("plu", "intermta")  # Each says what share of the minutes is local.
KIND_NAMES = {"piu": "PIU", "pvu": "PVU", "plu": "PLU", "intermta": "interMTA"}
# The wider scope that serves where a narrow one has no factor.
_WITHIN = {
    **dict.fromkeys(("toll-free", "500", "700", "900"), "originating"),
    **dict.fromkeys(("entrance", "direct-trunk", "lidb"), "facility"),
    "directory": "terminating",
}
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
        return f"{self.name} {self.percent:f}%"

    @property
    def name(self) -> str:
        return KIND_NAMES[self.kind]

    @property
    def origin(self) -> str:
        scope = "" if self.scope == "all" else f", {self.scope}"
        service = f", {self.service.upper()}" if self.service else ""
        received = f", received {self.received_date}" if self.source in REPORTED else ""
        return f"{_ORIGINS[self.source]}{scope}{service}{received}"

    @property
    def is_developed_monthly(self) -> bool:
        """Any other measured factor is for all traffic, and only a last resort."""
        return self.source == "measured" and self.scope == "originating"

    @property
    def recency(self) -> tuple[date, int]:
        """Sorts factors from oldest to newest."""
        return self.received_date or date.min, self.report_id or 0

    @property
    def reach(self) -> tuple[str, str, int | None]:
        """The traffic that it is for: feature group, scope and office."""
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
        reaches = list(product((service, ""), (*scopes, "all"), (office_id, None)))  # narrowest first
        candidates = [factor for factor in self.factors if factor.kind == kind and factor.reach in reaches]
        candidates.sort(key=_recency, reverse=True)
        candidates.sort(key=lambda factor: reaches.index(factor.reach))
        for factor in candidates:
            if factor.locked and day in factor.locked:
                return factor
        for factor in candidates:
            # Once its lock has ended, an audited factor counts as an ordinary report.
            is_unlocked = not factor.locked or day >= factor.locked.end
            if factor.source in REPORTED and is_unlocked:
                return factor
        for source in FALLBACKS:
            for factor in candidates:
                if factor.source == source:
                    return factor
        return None

    def only_for(self, scope: str) -> "FactorSet":
        return FactorSet(tuple(factor for factor in self.factors if factor.scope == scope))

    def developed_this_month(self, office_id: int | None) -> Factor | None:
        """The originating PIU that the period's calls gave: the office's, or else the account's."""
        by_office = {each.office_id: each for each in self.factors if each.is_developed_monthly}
        return by_office.get(office_id) or by_office.get(None)

    @property
    def has_local(self) -> bool:
        return any(factor.kind in LOCAL_KINDS for factor in self.factors)

    def local(
        self, direction: str, day: date, office_id: int | None = None, service: str = ""
    ) -> Factor | None:
        """The PLU or the interMTA share. They say the same thing in two ways, so the newer governs."""
        found = (self.governing(kind, (direction,), day, office_id, service) for kind in LOCAL_KINDS)
        return max(filter(None, found), key=_recency, default=None)

    def covering(self, other: Factor, day: date) -> Factor | None:
        """The factor that governs the traffic that `other` is for."""
        return self.governing(other.kind, scopes_of(other.scope), day, other.office_id, other.service)

    def sourced(self, source: str, scope: str = "all") -> Factor | None:
        """The newest factor from that source, for exactly that scope."""
        found = (factor for factor in self.factors if factor.source == source and factor.scope == scope)
        return max(found, key=_recency, default=None)

    @property
    def lock_dates(self) -> set[date]:
        """The days on which an audit's lock begins or ends."""
        locks = [factor.locked for factor in self.factors if factor.locked]
        return {lock.start for lock in locks} | {lock.end for lock in locks}


def scopes_of(traffic: str) -> tuple[str, ...]:
    """The scopes whose factors serve for this traffic, narrowest first."""
    return (traffic, _WITHIN[traffic]) if traffic in _WITHIN else (traffic,)


def later_quarter_report(report: Factor, others: Iterable[Factor]) -> Factor | None:
    """The customer's report for a later quarter that was on file when this late one came."""
    if report.source != "customer" or report.quarter_date is None:
        return None
    for other in others:
        came_before = other.source == "customer" and other.recency < report.recency
        if came_before and other.covered > report.covered and other.includes(report):
            return other
    return None


def without_passed_over(reports: Sequence[Factor]) -> list[Factor]:
    """Leave out each late report for an older quarter that a `later_quarter_report` already covers."""
    if not any(report.quarter_date for report in reports):
        return list(reports)
    passed_over = set()
    latest_quarter = date.min
    from_customer = [report for report in reports if report.source == "customer"]
    for report in sorted(from_customer, key=_recency):
        is_out_of_order = report.covered.start < latest_quarter  # rare, so test this before the search
        if is_out_of_order and later_quarter_report(report, reports):
            passed_over.add(report)
        latest_quarter = max(latest_quarter, report.covered.start)
    return [report for report in reports if report not in passed_over]


def without_lapsed(reports: Sequence[Factor]) -> list[Factor]:
    """Leave out reports that are passed over, and designated factors that a later report has ended.

    The customer's next report for all traffic ends every designated factor, even a narrower one.
    """
    reports = without_passed_over(reports)
    broad = [report for report in reports if report.source == "customer" and report.reach == ALL_TRAFFIC]

    def has_lapsed(factor: Factor) -> bool:
        if factor.source != "designated":
            return False
        return any(report.kind == factor.kind and report.recency > factor.recency for report in broad)

    return [factor for factor in reports if not has_lapsed(factor)]


def is_in_force(factor: Factor, period: Period, terms: PiuTerms) -> bool:
    """Whether a report governs the bill that closes `period`."""
    if factor.locked:
        return factor.locked.start <= period.end
    if factor.received_date is None:
        return True
    if period.end <= factor.received_date:
        return False
    if factor.kind != "piu" or factor.source in ("order", "audit"):
        return True
    quarter_start = quarter(factor.received_date).start
    if terms.starts == "second month":
        return period.end >= add_months(quarter_start, 1)
    return terms.starts == "next bill" or period.start >= quarter_start


def developed_quarter(period: Period, terms: PiuTerms) -> Period:
    """The quarter whose developed PIU governs the bill that closes `period`."""
    latest = quarter(period.end - DAY)
    developed = Factor("piu", "all", Decimal(0), "developed", received_date=latest.start)
    return latest if is_in_force(developed, period, terms) else quarter(latest.start, -1)
