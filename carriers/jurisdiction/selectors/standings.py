"""Where each account stands with its quarterly report."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

from django.db.models import Prefetch, QuerySet

from accesstariff.core.db.records import visible
from accesstariff.core.values.periods import DAY, Period, quarter
from carriers.accounts.models import Account
from carriers.accounts.selectors.books import Books, book_finder, terms_book
from carriers.directory.models import User
from carriers.jurisdiction.models import FactorReport, Reminder, ReportRequest
from carriers.jurisdiction.rules.factors import KIND_NAMES, LOCAL_KINDS, Factor, FactorSet
from carriers.jurisdiction.rules.ladder import ladder_steps
from carriers.jurisdiction.rules.procedure import Procedure
from carriers.jurisdiction.rules.reporting import reminder_days, report_due
from carriers.jurisdiction.selectors.reports import account_reports, factors_in_force, report_flags
from carriers.tariffs.rules.book import RateBook
from carriers.tariffs.rules.terms.factors import PiuTerms
from carriers.tariffs.rules.terms.jurisdiction import MissingReportTerms, PiuReportTerms

# Each status, most urgent first, with the tone of its badge.
STATUSES = {"to review": "warn", "defaulted": "bad", "overdue": "bad", "due": "", "received": "good"}
ANSWERED = (FactorReport.State.ACCEPTED, FactorReport.State.PENDING)


@dataclass
class ReportStanding:
    """Where one account stands today with its report for one quarter."""

    request: ReportRequest  # unsaved until there is something to record
    book: RateBook
    today: date

    @property
    def account(self) -> Account:
        return self.request.account

    @cached_property
    def given(self) -> list[FactorReport]:
        """All that the customer had reported by today, newest first."""
        return [
            report
            for report in self.account.factor_reports.all()
            if report.source == FactorReport.Source.CUSTOMER
            and report.state in ANSWERED
            and report.received_date <= self.today
        ]

    @cached_property
    def reports(self) -> list[FactorReport]:
        """Those for this quarter, oldest first."""
        return [report for report in reversed(self.given) if report.covered == self.request.covered]

    @cached_property
    def kinds_owed(self) -> list[str]:
        """The PIU. A customer whose last PLU or interMTA share made some traffic local owes that too."""
        local = [report for report in self.given if report.kind in LOCAL_KINDS]
        if not local:
            return ["piu"]
        latest = [
            each
            for each in local
            if (each.kind, each.received_date) == (local[0].kind, local[0].received_date)
        ]
        none_local = 0 if local[0].kind == "plu" else 100
        has_local_traffic = any(report.percent != none_local for report in latest)
        return ["piu", local[0].kind] if has_local_traffic else ["piu"]

    @property
    def missing(self) -> list[str]:
        """The names of the factors that are owed and have not come."""
        reported = {report.kind for report in self.reports}
        return [KIND_NAMES[kind] for kind in self.kinds_owed if kind not in reported]

    @property
    def has_reported(self) -> bool:
        return not self.missing

    @cached_property
    def flagged(self) -> list[tuple[FactorReport, list[str]]]:
        return [(report, report_flags(report, self.book)) for report in self.reports]

    @cached_property
    def carried(self) -> Factor | None:
        """The PIU that is carried forward while the report is missing."""
        day = min(self.today, quarter(self.request.due_date).last)
        if self.book.terms(PiuTerms, day) is None:
            return None
        reports = account_reports(self.account)
        received = [report for report in reports if report.received_date and report.received_date <= day]
        next_quarter = quarter(day, 1)  # A tariff may delay a report's start, but not beyond this.
        factors = FactorSet(tuple(factors_in_force(self.account, received, next_quarter, self.book)))
        for_all_traffic = factors.governing("piu", (), day)
        return for_all_traffic or factors.governing("piu", ("terminating", "originating"), day)

    @cached_property
    def status(self) -> str:
        if any(report.state == FactorReport.State.PENDING for report in self.reports):
            return "to review"
        if self.has_reported:
            return "received"
        if self.today <= self.request.due_date:
            return "due"
        if self.carried and self.carried.source in ("designated", "default"):
            return "defaulted"
        return "overdue"

    @property
    def tone(self) -> str:
        return STATUSES[self.status]

    @cached_property
    def reminders(self) -> list[Reminder]:
        return list(self.request.reminders.all()) if self.request.pk else []

    @cached_property
    def reminder_owed(self) -> str | None:
        """The latest reminder whose day has come, unless it or a later one has gone."""
        if self.has_reported or self.today not in quarter(self.request.due_date):
            return None
        if not self.book.terms(PiuReportTerms, self.request.covered.end):  # the tariff was corrected since
            return None
        sent = {reminder.kind for reminder in self.reminders if reminder.sent_date}
        for kind, day in reversed(reminder_days(self.request.due_date).items()):
            if kind in sent:
                break
            if day <= self.today:
                return kind
        return None

    @property
    def failure(self) -> str:
        """Why the reminder that is owed has not gone."""
        return self.reminders[-1].failure if self.reminders and self.reminder_owed else ""

    @property
    def owes_letter(self) -> bool:
        return self.status != "to review" and any(step.name == "letter" for step in self.ladder.open)

    @property
    def ladder_terms(self) -> MissingReportTerms | None:
        return self.book.terms(MissingReportTerms, self.request.due_date)

    @cached_property
    def ladder(self) -> Procedure:
        """The steps that follow a missed report.

        A PIU for this quarter or a later one ends them, but work papers that came are still reviewed.
        """
        dates = {step.name: step.taken_date for step in self.request.steps.all()} if self.request.pk else {}
        if self.today > self.request.due_date:
            dates["overdue"] = self.request.due_date + DAY
        is_answered = any(
            report.kind == "piu" and report.covered >= self.request.covered for report in self.given
        )
        steps = ladder_steps(self.ladder_terms) if self.ladder_terms else []
        return Procedure(steps, dates, is_over=is_answered and "papers" not in dates)


def standing_of(request: ReportRequest, today: date) -> ReportStanding:
    return ReportStanding(request, terms_book(request.account, request.due_date), today)


def standings(accounts: QuerySet[Account], covered: Period, today: date) -> list[ReportStanding]:
    """Each of the accounts that owes a report for the quarter `covered`."""
    requests = ReportRequest.objects.filter(quarter_date=covered.start).prefetch_related("reminders", "steps")
    accounts = with_factors(accounts).prefetch_related(Prefetch("report_requests", requests, to_attr="asked"))
    books = book_finder()
    found = (_standing(account, account.asked, covered, today, books) for account in accounts)
    return [standing for standing in found if standing]


def account_standing(account: Account, covered: Period, today: date) -> ReportStanding | None:
    asked = list(account.report_requests.filter(quarter_date=covered.start))
    return _standing(account, asked, covered, today, book_finder())


def ladders_begun(today: date, *, user: User | None = None) -> list[ReportStanding]:
    """Ladders of any quarter on which a step has been taken and another is awaited."""
    requests = (
        visible(ReportRequest.objects.all(), user)
        .filter(steps__name="letter")
        .prefetch_related("steps", Prefetch("account", with_factors(Account.objects.all())))
    )
    books = book_finder()
    found = (ReportStanding(request, books(request.account, request.due_date), today) for request in requests)
    return [standing for standing in found if standing.ladder.awaited]


def with_factors(accounts: QuerySet[Account]) -> QuerySet[Account]:
    """The accounts, with all that a `ReportStanding` reads from them."""
    return accounts.select_related("customer", "carrier", "tariff").prefetch_related(
        "changes__tariff", "carrier__changes", "factor_reports__office"
    )


def _standing(
    account: Account, asked: list[ReportRequest], covered: Period, today: date, books: Books
) -> ReportStanding | None:
    opens = covered.end
    book = books(account, opens)
    if asked:
        return ReportStanding(asked[0], book, today)
    terms = book.terms(PiuReportTerms, opens)
    if terms is None:
        return None
    due = report_due(opens, terms)
    starts_after_deadline = account.start_date > due
    has_closed = account.end_date is not None and account.end_date < opens
    if starts_after_deadline or has_closed:
        return None
    return ReportStanding(
        ReportRequest(account=account, quarter_date=covered.start, due_date=due), book, today
    )
