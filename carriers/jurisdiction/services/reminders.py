"""Reminders by mail."""

from dataclasses import dataclass, field
from datetime import date
from typing import Any

from accesstariff.core.db.records import visible
from accesstariff.core.files import lock
from accesstariff.core.output.letters import long_date
from accesstariff.core.output.mail import MailFailure
from accesstariff.core.values.periods import quarter
from accesstariff.core.values.words import counted
from carriers.accounts.models import Account
from carriers.accounts.printing import account_mail
from carriers.directory.models import User
from carriers.jurisdiction.models import Reminder, ReminderWording, ReportRequest
from carriers.jurisdiction.printing import authority, months_of
from carriers.jurisdiction.selectors.standings import Standing, standings
from carriers.jurisdiction.services import request_open
from carriers.jurisdiction.services.tokens import form_link
from carriers.tariffs.rules.terms.jurisdiction import PiuReportTerms


@dataclass
class Round:
    sent: list[Reminder] = field(default_factory=list)
    failed: list[Reminder] = field(default_factory=list)

    def __str__(self) -> str:
        failures = f" {len(self.failed)} failed, and will be tried again." if self.failed else ""
        return f"{counted(len(self.sent), 'reminder')} sent.{failures}"


def reminders_send(*, day: date, user: User | None = None) -> Round:
    """Send what is owed on `day`. Each is recorded as it goes, so call this outside a transaction."""
    done = Round()
    with lock("reminders"):
        for standing in standings(visible(Account.objects.all(), user), quarter(day, -1), day):
            account = standing.account
            if standing.reminder_owed and account.start_date <= day <= (account.end_date or day):
                reminder = _send(standing, standing.reminder_owed)
                (done.sent if reminder.sent_date else done.failed).append(reminder)
    return done


def rejection_send(*, request: ReportRequest, reason: str) -> None:
    account = request.account
    account_mail(
        account,
        subject=f"Please send the PIU report for {account.number} again",
        body=f"To {account.customer}:\n\n"
        f"We could not accept your report for {months_of(request.covered)}.\n\n"
        f"{reason}\n\nPlease send it again here:\n{form_link(request)}\n\nThank you,\n{account.carrier}",
    )


def _send(standing: Standing, kind: str) -> Reminder:
    request = request_open(request=standing.request)
    account = standing.account
    wording = ReminderWording.objects.filter(carrier=account.carrier).first() or ReminderWording()
    subject, body = wording.filled(
        kind,
        {
            "customer": account.customer.name,
            "account": account.number,
            "carrier": account.carrier.name,
            "quarter": months_of(request.covered),
            "due": long_date(request.due_date),
            "tariff": authority(account, standing.book, PiuReportTerms, request.covered.end),
            "link": form_link(request),
        },
    )
    outcome: dict[str, Any] = {"to": account.email, "sent_date": standing.today, "failure": ""}
    try:
        account_mail(account, subject, body)
    except MailFailure as failure:
        outcome |= {"sent_date": None, "failure": str(failure)}
    return Reminder.objects.update_or_create(request=request, kind=kind, defaults=outcome)[0]
