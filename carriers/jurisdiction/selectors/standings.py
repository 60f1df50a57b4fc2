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
from carriers.jurisdiction.rules.factors import Factor, FactorSet
from carriers.jurisdiction.rules.ladder import ladder_steps
from carriers.jurisdiction.rules.procedure import Procedure
from carriers.jurisdiction.rules.reporting import reminder_days, report_due
from carriers.jurisdiction.selectors.reports import account_reports, factors_in_force, report_flags
from carriers.tariffs.rules.book import RateBook
from carriers.tariffs.rules.terms.factors import PiuTerms
from carriers.tariffs.rules.terms.jurisdiction import MissingReportTerms, PiuReportTerms

STATUSES = {"to review": "warn", "defaulted": "bad", "overdue": "bad", "due": "", "received": "good"}
COUNTING = (FactorReport.State.ACCEPTED, FactorReport.State.PENDING)


@dataclass
class Standing:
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
            and report.state in COUNTING
            and report.received_date <= self.today
        ]

    @cached_property
    def reports(self) -> list[FactorReport]:
        return [report for report in reversed(self.given) if report.covered == self.request.covered]

    @property
    def has_reported(self) -> bool:
        return any(report.kind == FactorReport.Kind.PIU for report in self.reports)

    @cached_property
    def flagged(self) -> list[tuple[FactorReport, list[str]]]:
        return [(report, report_flags(report, self.book)) for report in self.reports]

    @cached_property
    def carried(self) -> Factor | None:
        """The PIU that stands in for the report."""
        day = min(self.today, quarter(self.request.due_date).last)
        if self.book.terms(PiuTerms, day) is None:
            return None
        known = (f for f in account_reports(self.account) if f.received_date and f.received_date <= day)
        next_quarter = quarter(day, 1)  # by when all that is known has started
        factors = FactorSet(tuple(factors_in_force(self.account, known, next_quarter, self.book)))
        return factors.governing("piu", (), day) or factors.governing(
            "piu", ("terminating", "originating"), day
        )

    @cached_property
    def status(self) -> str:
        if any(report.state == FactorReport.State.PENDING for report in self.reports):
            return "to review"
        if self.has_reported:
            return "received"
        if self.today <= self.request.due_date:
            return "due"
        return "defaulted" if self.carried and self.carried.source in ("designated", "default") else "overdue"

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
        """Any report from this quarter on ends it, but work papers that came are still reviewed."""
        dates = {step.name: step.taken_date for step in self.request.steps.all()} if self.request.pk else {}
        if self.today > self.request.due_date:
            dates["overdue"] = self.request.due_date + DAY
        is_answered = any(r.kind == "piu" and r.covered >= self.request.covered for r in self.given)
        steps = ladder_steps(self.ladder_terms) if self.ladder_terms else []
        return Procedure(steps, dates, is_over=is_answered and "papers" not in dates)


def standing_of(request: ReportRequest, today: date) -> Standing:
    return Standing(request, terms_book(request.account, request.due_date), today)


def standings(accounts: QuerySet[Account], covered: Period, today: date) -> list[Standing]:
    """Each of the accounts that owes a report for the quarter `covered`."""
    requests = ReportRequest.objects.filter(quarter_date=covered.start).prefetch_related("reminders", "steps")
    accounts = with_factors(accounts).prefetch_related(Prefetch("report_requests", requests, to_attr="asked"))
    books = book_finder()
    found = (_standing(account, account.asked, covered, today, books) for account in accounts)
    return [standing for standing in found if standing]


def account_standing(account: Account, covered: Period, today: date) -> Standing | None:
    asked = list(account.report_requests.filter(quarter_date=covered.start))
    return _standing(account, asked, covered, today, book_finder())


def ladders_begun(today: date, *, user: User | None = None) -> list[Standing]:
    """Ladders of any quarter on which a step has been taken and another is awaited."""
    requests = (
        visible(ReportRequest.objects.all(), user)
        .filter(steps__name="letter")
        .prefetch_related("steps", Prefetch("account", with_factors(Account.objects.all())))
    )
    books = book_finder()
    found = (Standing(request, books(request.account, request.due_date), today) for request in requests)
    return [standing for standing in found if standing.ladder.awaited]


def with_factors(accounts: QuerySet[Account]) -> QuerySet[Account]:
    return accounts.select_related("customer", "carrier", "tariff").prefetch_related(
        "changes__tariff", "carrier__changes", "factor_reports__office"
    )


def _standing(
    account: Account, asked: list[ReportRequest], covered: Period, today: date, books: Books
) -> Standing | None:
    opens = covered.end
    book = books(account, opens)
    if asked:
        return Standing(asked[0], book, today)
    if not (terms := book.terms(PiuReportTerms, opens)):
        return None
    due = report_due(opens, terms)
    if account.start_date > due or (account.end_date or date.max) < opens:
        return None
    return Standing(ReportRequest(account=account, quarter_date=covered.start, due_date=due), book, today)
