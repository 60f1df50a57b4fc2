from collections.abc import Iterable
from datetime import date

from accesstariff.core.periods import DAY, Period
from carriers.accounts.models import Account
from carriers.jurisdiction.factors import Factor, developed_quarter, is_in_force
from carriers.jurisdiction.models import FactorReport
from carriers.tariffs.book import RateBook
from carriers.tariffs.terms.factors import PiuTerms


def as_factor(report: FactorReport) -> Factor:
    first, last = report.locked_from, report.locked_through
    return Factor(
        kind=report.kind,
        scope=report.applies_to,
        percent=report.percent,
        source=report.source,
        office_id=report.office_id,
        received_date=report.received_date,
        report_id=report.pk,
        locked=Period(first, last + DAY) if first and last else None,
    )


def account_reports(account: Account) -> list[Factor]:
    """Every report that counts, newest first."""
    return [as_factor(report) for report in account.factor_reports.all()]


def factors_in_force(
    account: Account, reports: Iterable[Factor], period: Period, book: RateBook
) -> list[Factor]:
    """What is on file for the bill that closes `period`. The bill run adds what it measures from calls."""
    terms = book.required(PiuTerms, period.end)
    developed = developed_quarter(period, terms)
    newest: dict[object, Factor] = {}
    for report in reports:
        is_developed = report.source == FactorReport.Source.DEVELOPED
        if is_in_force(report, period, terms) and not (
            is_developed and (report.received_date or date.min) not in developed
        ):
            newest.setdefault(
                (report.kind, report.scope, report.office_id, is_developed, report.locked), report
            )
    standing = [
        ("piu", account.piu, "account"),
        ("piu", terms.default, "default"),
        ("pvu", account.carrier.pvu, "carrier"),
    ]
    return [
        *newest.values(),
        *(Factor(kind, "all", percent, source) for kind, percent, source in standing if percent is not None),
    ]
