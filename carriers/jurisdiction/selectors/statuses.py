"""The status of every account's quarterly report.

A `ReportStanding` for each account would be slow. So a few queries settle the usual cases, and only the
unusual overdue accounts, and those with local traffic, get one.
"""

from datetime import date
from typing import NamedTuple

from django.db.models import Exists, OuterRef, Q, QuerySet

from accesstariff.core.values.periods import Period, quarter
from carriers.accounts.models import Account
from carriers.accounts.selectors.books import groups_on
from carriers.jurisdiction.models import FactorReport, ReportRequest
from carriers.jurisdiction.rules.factors import LOCAL_KINDS
from carriers.jurisdiction.rules.reporting import report_due
from carriers.jurisdiction.selectors.standings import ANSWERED, STATUSES, standings
from carriers.tariffs.rules.terms.jurisdiction import MissingReportTerms, PiuReportTerms

Source = FactorReport.Source


class AccountStatus(NamedTuple):
    account_id: int
    status: str
    due_date: date
    owes_letter: bool


def quarter_statuses(accounts: QuerySet[Account], covered: Period, today: date) -> list[AccountStatus]:
    """The accounts that owe a report for the quarter `covered`, in the order of `STATUSES`."""
    statuses = {each.account_id: each for each in _usual_statuses(accounts, covered, today)}
    overdue = {each.account_id for each in statuses.values() if each.status == "overdue"}
    if overdue:
        overdue.intersection_update(accounts.filter(_unusual(covered, today)).values_list("pk", flat=True))
    with_local = (
        FactorReport.objects.filter(kind__in=LOCAL_KINDS).order_by().values_list("account", flat=True)
    )
    if unusual := overdue | (statuses.keys() & set(with_local.distinct())):
        for standing in standings(accounts.filter(pk__in=unusual), covered, today):
            statuses[standing.account.pk] = AccountStatus(
                standing.account.pk, standing.status, standing.request.due_date, standing.owes_letter
            )
    order = list(STATUSES)
    return sorted(statuses.values(), key=lambda each: order.index(each.status))


def _usual_statuses(accounts: QuerySet[Account], covered: Period, today: date) -> list[AccountStatus]:
    """Each account's status if it is not `_unusual`, in order of account number."""
    requests = ReportRequest.objects.filter(quarter_date=covered.start).order_by()
    requested_due = dict(requests.values_list("account", "due_date"))
    given = _given(covered, today)
    to_review = set(given.filter(state=FactorReport.State.PENDING).values_list("account", flat=True))
    reported = set(given.filter(kind=FactorReport.Kind.PIU).values_list("account", flat=True))
    by_number = {}
    for group in groups_on(accounts, covered.end):
        terms = group.book.terms(PiuReportTerms, covered.end)
        tariff_due = report_due(covered.end, terms) if terms else None
        owes_report = Q(pk__in=requests.values("account"))
        if tariff_due:
            owes_report |= Q(start_date__lte=tariff_due) & ~Q(end_date__lt=covered.end)
        due_dates = {tariff_due, *requested_due.values()}
        has_ladder = {due: bool(group.book.terms(MissingReportTerms, due)) for due in due_dates if due}
        for pk, number in group.accounts.filter(owes_report).order_by().values_list("pk", "number"):
            due = requested_due.get(pk, tariff_due)
            if due is None:
                continue
            if pk in to_review:
                status = "to review"
            elif pk in reported:
                status = "received"
            elif today <= due:
                status = "due"
            else:
                status = "overdue"
            owes_letter = status == "overdue" and has_ladder[due]
            by_number[number, pk] = AccountStatus(pk, status, due, owes_letter)
    return [by_number[key] for key in sorted(by_number)]


def _given(covered: Period, today: date) -> QuerySet[FactorReport]:
    """Customers' reports for the quarter: those that name it, and unnamed ones received in the next."""
    named = Q(quarter_date__range=(covered.start, covered.last), received_date__lte=today)
    implied = Q(quarter_date=None, received_date__range=(covered.end, min(today, quarter(covered.end).last)))
    return FactorReport.objects.filter(named | implied, source=Source.CUSTOMER, state__in=ANSWERED).order_by()


def _unusual(covered: Period, today: date) -> Q:
    """Accounts that may be on a designated or default PIU, or on the ladder, or have reported since."""
    reports = FactorReport.objects.filter(kind=FactorReport.Kind.PIU)
    earlier_piu = reports.filter(
        account=OuterRef("pk"),
        source__in=[Source.CUSTOMER, Source.ORDER],
        state=FactorReport.State.ACCEPTED,
        applies_to=FactorReport.Scope.ALL,
        service="",
        office=None,
        received_date__lte=min(today, quarter(covered.end).last),
    )
    for_later_quarter = Q(quarter_date__gte=covered.end) | Q(received_date__gte=quarter(covered.end).end)
    designated_or_later = reports.filter(Q(source=Source.DESIGNATED) | for_later_quarter)
    on_ladder = ReportRequest.objects.filter(quarter_date=covered.start).exclude(steps=None)
    return (
        Q(~Exists(earlier_piu), piu=None)
        | Q(pk__in=designated_or_later.values("account"))
        | Q(pk__in=on_ladder.values("account"))
    )
