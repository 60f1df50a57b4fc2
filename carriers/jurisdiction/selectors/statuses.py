"""The status of every account's quarterly report. Only the unusual ones need their whole `Standing`."""

from datetime import date
from typing import NamedTuple

from django.db.models import Exists, OuterRef, Q, QuerySet

from accesstariff.core.values.periods import Period, quarter
from carriers.accounts.models import Account
from carriers.accounts.selectors.books import groups_on
from carriers.jurisdiction.models import FactorReport, ReportRequest
from carriers.jurisdiction.rules.reporting import report_due
from carriers.jurisdiction.selectors.standings import COUNTING, STATUSES, standings
from carriers.tariffs.rules.terms.jurisdiction import MissingReportTerms, PiuReportTerms

Source = FactorReport.Source


class Line(NamedTuple):
    account_id: int
    status: str
    due_date: date
    owes_letter: bool


def quarter_roll(accounts: QuerySet[Account], covered: Period, today: date) -> list[Line]:
    """The accounts that owe a report for the quarter `covered`, in the order of `STATUSES`."""
    requests = ReportRequest.objects.filter(quarter_date=covered.start).order_by()
    asked = dict(requests.values_list("account", "due_date"))
    given = _given(covered, today)
    to_review = set(given.filter(state=FactorReport.State.PENDING).values_list("account", flat=True))
    reported = set(given.filter(kind=FactorReport.Kind.PIU).values_list("account", flat=True))
    lines = {}
    numbers = {}
    for group in groups_on(accounts, covered.end):
        terms = group.book.terms(PiuReportTerms, covered.end)
        usual = terms and report_due(covered.end, terms)
        owes = Q(pk__in=requests.values("account"))
        if usual:
            owes |= Q(start_date__lte=usual) & ~Q(end_date__lt=covered.end)
        has_ladder = {
            due: bool(group.book.terms(MissingReportTerms, due)) for due in {usual, *asked.values()} if due
        }
        for pk, number in group.accounts.filter(owes).order_by().values_list("pk", "number"):
            if due := asked.get(pk, usual):
                silent = "due" if today <= due else "overdue"
                status = "to review" if pk in to_review else "received" if pk in reported else silent
                lines[pk] = Line(pk, status, due, status == "overdue" and has_ladder[due])
                numbers[pk] = number

    if overdue := {pk for pk, line in lines.items() if line.status == "overdue"}:
        unusual = accounts.filter(_unusual(covered, today)).order_by().values_list("pk", flat=True)
        for each in standings(accounts.filter(pk__in=overdue.intersection(unusual)), covered, today):
            lines[each.account.pk] = Line(
                each.account.pk, each.status, each.request.due_date, each.owes_letter
            )
    by_number = [lines[pk] for pk in sorted(numbers, key=numbers.__getitem__)]
    return [line for status in STATUSES for line in by_number if line.status == status]


def _given(covered: Period, today: date) -> QuerySet[FactorReport]:
    named = Q(quarter_date__range=(covered.start, covered.last), received_date__lte=today)
    implied = Q(quarter_date=None, received_date__range=(covered.end, min(today, quarter(covered.end).last)))
    return FactorReport.objects.filter(named | implied, source=Source.CUSTOMER, state__in=COUNTING).order_by()


def _unusual(covered: Period, today: date) -> Q:
    """Accounts that may be on a designated or default PIU, or on the ladder, or have reported since."""
    reports = FactorReport.objects.filter(kind=FactorReport.Kind.PIU)
    carried = reports.filter(
        account=OuterRef("pk"),
        source__in=[Source.CUSTOMER, Source.ORDER],
        state=FactorReport.State.ACCEPTED,
        applies_to=FactorReport.Scope.ALL,
        service="",
        office=None,
        received_date__lte=min(today, quarter(covered.end).last),
    )
    since = Q(quarter_date__gte=covered.end) | Q(received_date__gte=quarter(covered.end).end)
    notable = reports.filter(Q(source=Source.DESIGNATED) | since)
    pursued = ReportRequest.objects.filter(quarter_date=covered.start).exclude(steps=None)
    return (
        Q(~Exists(carried), piu=None)
        | Q(pk__in=notable.values("account"))
        | Q(pk__in=pursued.values("account"))
    )
