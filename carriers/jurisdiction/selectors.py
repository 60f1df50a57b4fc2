from collections.abc import Iterable
from datetime import date
from typing import Any

from accesstariff.core.periods import Period
from carriers.accounts.models import Account
from carriers.jurisdiction.factors import Factor, FactorSet, developed_quarter, is_in_force, without_lapsed
from carriers.jurisdiction.models import FactorReport
from carriers.jurisdiction.reporting import Move, percent_before, report_due
from carriers.tariffs.book import RateBook
from carriers.tariffs.terms.factors import PiuTerms
from carriers.tariffs.terms.jurisdiction import PiuReportTerms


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
        ("pvu", account.carrier.pvu, "carrier"),
    ]
    return [
        *newest.values(),
        *(Factor(kind, "all", percent, source) for kind, percent, source in standing if percent is not None),
    ]


def report_move(report: FactorReport) -> Move | None:
    before = percent_before(report.factor, account_reports(report.account), report.account.piu)
    return None if before is None else Move(before, report.percent)


def report_flags(report: FactorReport, book: RateBook) -> list[str]:
    """Why a customer's report deserves a look."""
    if report.source != FactorReport.Source.CUSTOMER:
        return []
    flags, factor, day = [], report.factor, report.received_date
    if (move := report_move(report)) is None:
        flags.append("No earlier figure to compare")
    elif move.is_flagged(report.kind, book, day):
        flags.append(str(move))
    earlier = without_lapsed(
        [other for other in account_reports(report.account) if other.recency < factor.recency]
    )
    if standing := FactorSet(tuple(earlier)).covering(factor, day):
        if standing.locked and day in standing.locked:
            flags.append(f"An audit governs through {standing.locked.last}")
        elif standing.source == FactorReport.Source.DESIGNATED:
            flags.append("Replaces a designated factor")
    terms = book.terms(PiuReportTerms, day)
    if terms and terms.flags_late and day > report_due(report.covered.end, terms):
        flags.append("Late")
    return flags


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
