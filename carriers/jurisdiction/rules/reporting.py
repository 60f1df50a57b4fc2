"""What a tariff asks of a report: its deadline, its figures and its study."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal
from typing import get_args

from accesstariff.core.values.periods import DAY, Period, add_months, quarter
from carriers.jurisdiction.rules.factors import LOCAL_KINDS, Factor, FactorSet, without_passed_over
from carriers.tariffs.rules.book import RateBook
from carriers.tariffs.rules.terms.factors import PiuTerms, PvuTerms, SeparatePiu
from carriers.tariffs.rules.terms.jurisdiction import PiuReportTerms, PiuStudyTerms, PvuReportTerms
from carriers.tariffs.rules.terms.usage import UsageTerms

WARNING_DAYS = 5

LOCAL_FLAG_POINTS = 5

SEPARATE_PIUS = get_args(SeparatePiu)


def quarter_name(day: date) -> str:
    return f"Q{(day.month + 2) // 3} {day.year}"


def report_due(day: date, terms: PiuReportTerms) -> date:
    """The deadline in the quarter that holds `day`. No tariff moves it off a weekend."""
    return quarter(day).start.replace(day=terms.due_day)


def reminder_days(due: date) -> dict[str, date]:
    """Each kind of reminder, in order, and the day on which it is owed."""
    return {"opening": quarter(due).start, "approaching": due - timedelta(WARNING_DAYS), "overdue": due + DAY}


def study_fault(study: Period, due: date, terms: PiuStudyTerms) -> str:
    """What the tariff forbids in a traffic study's dates. Empty if they are allowed."""
    earliest_end = add_months(study.start, terms.min_months)
    latest_end = add_months(study.start, terms.max_months)
    if not earliest_end <= study.end <= latest_end:
        return f"The study must cover {terms.min_months} to {terms.max_months} consecutive months."
    # A study ends at the close of its last day, which is how Lumen's example admits October 31.
    earliest = due - timedelta(terms.max_age_days) - DAY
    return f"The study must run through {earliest} or later." if study.last < earliest else ""


def pvu_scopes(book: RateBook, day: date) -> tuple[str, ...]:
    """The PVUs that a customer may report."""
    terms = book.terms(PvuTerms, day)
    if terms is None or terms.fixed is not None or not terms.directions:
        return ()
    scopes = ("all", *terms.directions)
    reporting = book.terms(PvuReportTerms, day) or PvuReportTerms()
    return (*scopes, "facility") if reporting.facility else scopes


def separate_pius(book: RateBook, day: date) -> tuple[str, ...]:
    """The services that may have a PIU of their own."""
    terms = book.terms(PiuTerms, day)
    return tuple(dict.fromkeys((*terms.separate, *terms.interstate_unless_reported))) if terms else ()


def access_codes_priced(book: RateBook, day: date) -> set[str]:
    """Those of 500, 700 and 900 whose calls the tariff may price differently from others."""
    codes = {scope for scope in separate_pius(book, day) if scope.isdigit()}
    terms = book.terms(UsageTerms, day)
    return codes | {"500", "900"} if terms and terms.miles_to_wire_center else codes


def separate_piu_faults(report: Factor, book: RateBook, day: date) -> dict[str, str]:
    """Why no bill would use a factor for one service, whoever gave it. By field."""
    if report.scope not in SEPARATE_PIUS:
        return {}
    if report.kind != "piu" or report.scope not in separate_pius(book, day):
        return {"applies_to": f"The tariff has no separate {report.name} for this."}
    if report.office_id and report.scope in ("entrance", "direct-trunk", "lidb"):
        return {"office": "Facilities and LIDB take one PIU for all offices."}
    return {}


def has_local_rates(book: RateBook, day: date) -> bool:
    return any(rate.applies.is_local for rate in book.on(day).rates.values())


def report_faults(report: Factor, book: RateBook, day: date) -> dict[str, str]:
    """What the tariff forbids in a customer's report, by field."""
    if faults := separate_piu_faults(report, book, day):
        return faults
    if report.kind == "pvu":
        scopes = pvu_scopes(book, day)
        if not scopes:
            return {"kind": "The tariff takes no PVU from this carrier's customers."}
        if report.scope not in scopes:
            faults["applies_to"] = f"The tariff takes a PVU only for: {', '.join(scopes)}."
        by_office = False
        by_service = False
        must_be_whole = (book.terms(PvuReportTerms, day) or PvuReportTerms()).whole
    elif terms := book.terms(PiuReportTerms, day):
        by_office = terms.by_office
        by_service = terms.by_service
        must_be_whole = report.scope in terms.whole
    else:
        return {}
    if report.office_id and not by_office:
        faults["office"] = f"The tariff takes one {report.name} for all offices."
    if report.service and not by_service:
        faults["service"] = f"The tariff takes one {report.name} for all feature groups."
    if must_be_whole and report.percent % 1:
        faults["percent"] = "The tariff asks for a whole number."
    return faults


def factor_before(report: Factor, others: Iterable[Factor]) -> Factor | None:
    """What had last been given, or found by audit, for the same traffic."""
    earlier = (
        replace(other, locked=None)
        for other in without_passed_over(list(others))
        if other.source in ("customer", "order", "audit") and other.recency < report.recency
    )
    return FactorSet(tuple(earlier)).covering(report, date.max)


def percent_before(report: Factor, others: Iterable[Factor], ordered_piu: Decimal | None) -> Decimal | None:
    """The figure that a report replaces. The first PIU replaces the account's, and any other first "none"."""
    if found := factor_before(report, others):
        return found.percent
    if report.kind == "piu":
        return ordered_piu
    return Decimal(100 if report.kind == "intermta" else 0)


@dataclass(frozen=True)
class Move:
    """The change from one reported percentage to the next."""

    before: Decimal
    after: Decimal

    def __str__(self) -> str:
        return f"{'Up' if self.after > self.before else 'Down'} {self.points:f} points from {self.before:f}"

    @property
    def points(self) -> Decimal:
        return abs(self.after - self.before)

    def is_flagged(self, kind: str, book: RateBook, day: date) -> bool:
        terms = book.terms(PvuReportTerms, day) if kind == "pvu" else book.terms(PiuReportTerms, day)
        if terms is None:  # Few tariffs say anything of local reports, but a slip there is costly.
            return kind in LOCAL_KINDS and self.points > LOCAL_FLAG_POINTS
        return self.points > terms.flag_points
