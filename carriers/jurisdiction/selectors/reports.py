from collections.abc import Iterable
from datetime import date
from typing import Any

from django.db.models import QuerySet

from accesstariff.core.values.periods import Period
from carriers.accounts.models import Account
from carriers.jurisdiction.models import FactorReport
from carriers.jurisdiction.rules.factors import (
    REPORTED,
    Factor,
    FactorSet,
    developed_quarter,
    is_in_force,
    overtaking,
    without_lapsed,
)
from carriers.jurisdiction.rules.reporting import Move, percent_before, quarter_name, report_due
from carriers.tariffs.rules.book import RateBook
from carriers.tariffs.rules.terms.factors import PiuTerms
from carriers.tariffs.rules.terms.jurisdiction import PiuReportTerms

Source = FactorReport.Source
State = FactorReport.State
NEVER_COUNTED = (State.STRUCK, State.CORRECTED)


def account_reports(account: Account) -> list[Factor]:
    """Every report that counts, newest first."""
    return [r.factor for r in account.factor_reports.all() if r.state == FactorReport.State.ACCEPTED]


def factors_in_force(
    account: Account, reports: Iterable[Factor], period: Period, book: RateBook
) -> list[Factor]:
    """What is on file for the bill that closes `period`. The bill run adds what it measures from calls."""
    terms = book.required(PiuTerms, period.end)
    developed = developed_quarter(period, terms)
    newest: dict[object, Factor] = {}
    for report in without_lapsed([report for report in reports if is_in_force(report, period, terms)]):
        is_developed = report.source == FactorReport.Source.DEVELOPED
        if not is_developed or (report.received_date or date.min) in developed:
            newest.setdefault((report.kind, report.reach, is_developed, report.locked), report)
    standing = [
        ("piu", account.piu, "account"),
        ("piu", terms.default, "default"),
        ("pvu", account.carrier.pvu_on(period.start), "carrier"),
    ]
    return [
        *newest.values(),
        *(Factor(kind, "all", percent, source) for kind, percent, source in standing if percent is not None),
    ]


def report_move(report: FactorReport) -> Move | None:
    before = percent_before(report.factor, account_reports(report.account), report.account.piu)
    return None if before is None else Move(before, report.percent)


def report_flags(report: FactorReport, book: RateBook) -> list[str]:
    """Why a customer's report, or a PIU that came with its order, deserves a look."""
    if report.source not in (Source.CUSTOMER, Source.ORDER) or report.state in NEVER_COUNTED:
        return []
    flags = []
    factor = report.factor
    day = report.received_date
    on_file = account_reports(report.account)
    if later := overtaking(factor, on_file):
        return [f"The report for {quarter_name(later.covered.start)} governs instead"]
    if (move := report_move(report)) is None:
        flags.append("No earlier figure to compare")
    elif move.is_flagged(report.kind, book, day):
        flags.append(str(move))
    earlier = without_lapsed([other for other in on_file if other.recency < factor.recency])
    if standing := FactorSet(tuple(earlier)).covering(factor, day):
        if standing.locked and day in standing.locked:
            flags.append(f"An audit governs through {standing.locked.last}")
        elif standing.source == Source.DESIGNATED:
            flags.append("Replaces a designated factor")
    if (typed := _typed_by_staff(report)) and typed.percent != report.percent:
        flags.append(f"Differs from the {typed.percent:f} that staff entered")
    terms = book.terms(PiuReportTerms, day)
    is_late = terms and terms.flags_late and day > report_due(report.covered.end, terms)
    if is_late and report.source == Source.CUSTOMER:
        flags.append("Late")
    return flags


def _typed_by_staff(answer: FactorReport) -> Factor | None:
    """For an answer on the customer's form, what staff entered for the same quarter and traffic."""
    if answer.request_id is None:
        return None
    typed = (
        report.factor
        for report in answer.account.factor_reports.all()
        if report.state == State.ACCEPTED
        and report.source == Source.CUSTOMER
        and report.request_id is None
        and report.covered == answer.covered
    )
    return FactorSet(tuple(typed)).covering(answer.factor, answer.received_date)


def narrower_governing(report: FactorReport) -> list[FactorReport]:
    """The reports for a part of its traffic that go on outranking it there."""
    factor = report.factor
    if report.state != State.ACCEPTED or factor.locked or factor.source not in REPORTED:
        return []
    on_file = FactorSet(tuple(without_lapsed(account_reports(report.account))))
    narrower = [other for other in on_file.factors if factor.includes(other) and other.reach != factor.reach]
    governing = [other for other in narrower if on_file.covering(other, date.max) == other]
    return [other for other in report.account.factor_reports.all() if other.factor in governing]


def same_key(report: FactorReport) -> QuerySet[FactorReport]:
    """The other reports with its key, in any state, newest first."""
    key = {field: getattr(report, field) for field in FactorReport.KEY}
    return FactorReport.objects.filter(**key).exclude(pk=report.pk)


def imposed_reports(account: Account, *, kind: str, scope: str = "all", **fields: Any) -> list[FactorReport]:
    """Unsaved reports for `scope` first, and then for each narrower reach whose own would outrank it."""
    narrower = (
        factor.reach
        for factor in account_reports(account)
        if factor.kind == kind and factor.source != "developed" and scope in ("all", factor.scope)
    )
    return [
        FactorReport(
            account=account, kind=kind, applies_to=applies_to, service=service, office_id=office, **fields
        )
        for service, applies_to, office in dict.fromkeys([("", scope, None), *narrower])
    ]
