"""What the PIU that comes with an order governs."""

from datetime import date

from carriers.accounts.selectors import account_book
from carriers.jurisdiction.models import FactorReport
from carriers.jurisdiction.selectors import account_reports
from carriers.orders.models import Order
from carriers.tariffs.rules.terms.factors import PiuTerms
from carriers.tariffs.rules.terms.jurisdiction import PiuReportTerms

Scope = FactorReport.Scope
USUAL_GROUP = "D"  # that of calls which name none


def piu_reach(order: Order, day: date) -> dict[str, str]:
    """The fields of its report: for facilities, for one feature group, or for the whole account."""
    book = account_book(order.account, day)
    terms = book.required(PiuTerms, day)
    if not order.trunks:
        scope = Scope.FACILITY if terms.facility_scope == "facility" else Scope.ALL
        return {"applies_to": scope, "service": ""}
    reporting = book.terms(PiuReportTerms, day)
    is_apart = reporting and reporting.by_service and _has_other_traffic(order, terms, day)
    return {"applies_to": Scope.ALL, "service": order.feature_group_code if is_apart else ""}


def _has_other_traffic(order: Order, terms: PiuTerms, day: date) -> bool:
    """Whether a PIU for the whole account would replace one that the order says nothing about."""
    account = order.account
    pius = [report for report in account_reports(account) if report.kind == "piu"]
    reports = [report for report in pius if report.received_date is None or report.received_date <= day]
    if not reports and account.piu is None and terms.default is None:
        return False  # it is the account's first, and its own charges need one
    if order.feature_group != USUAL_GROUP:
        return True
    # Where Feature Group D is all there is, a narrower report would outrank every later quarterly one.
    groups = account.trunkgroups.filter(start_date__lte=day).exclude(end_date__lt=day)
    return groups.exclude(feature_group=USUAL_GROUP).exists() or any(report.service for report in reports)
