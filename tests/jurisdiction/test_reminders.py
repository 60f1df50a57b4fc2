import json
import socket
from datetime import date, timedelta
from email import message_from_bytes, policy
from io import StringIO

import pytest
from aiosmtpd.controller import Controller
from django.core.exceptions import ValidationError
from django.core.management import CommandError, call_command

from accesstariff.core.jobs import schedule_tick
from carriers.jurisdiction.models import Reminder, ReminderWording
from carriers.jurisdiction.services.reminders import reminders_send
from carriers.tariffs.models import Tariff
from tests.support.business import account, carrier, command, day
from tests.support.factors import report, report_request, set_today

pytestmark = pytest.mark.django_db


class Inbox:
    def __init__(self):
        self.messages, self.refused = [], set()

    async def handle_DATA(self, server, session, envelope):
        if self.refused & set(envelope.rcpt_tos):
            return "451 Try again later"
        self.messages.append(message_from_bytes(envelope.content, policy=policy.default))
        return "250 OK"


@pytest.fixture
def inbox(settings):
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        settings.EMAIL_HOST, settings.EMAIL_PORT = free.getsockname()
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    server = Controller(Inbox(), hostname=settings.EMAIL_HOST, port=settings.EMAIL_PORT, ready_timeout=30)
    server.start()
    yield server.handler
    server.stop()


def test_a_year_with_missed_days_sends_each_mail_once(inbox):
    account("ctc", "SILENT", "2025-06-10")
    prompt = account("lumen", "PROMPT", "2025-06-10", cic="0702", email="cabs@basalt.example")
    reports = {"2026-01-05", "2026-04-12", "2026-10-15"}
    missed = [("2026-04-01", "2026-04-03"), ("2026-07-01", "2026-07-20"), ("2026-10-09", "2026-10-12")]
    arrived = []
    for today in (date(2026, 1, 1) + timedelta(days) for days in range(365)):
        if str(today) in reports:
            report(prompt, 0, today)
        inbox.refused = {prompt.email} if str(today) in ("2026-10-01", "2026-10-02") else set()
        if not any(first <= str(today) <= last for first, last in missed):
            for _ in range(2 if today.day < 20 and today.month % 3 == 1 else 1):
                reminders_send(day=today)
        arrived += [(f"{today:%m-%d}", message["Subject"]) for message in inbox.messages[len(arrived) :]]

    assert arrived == [
        ("01-01", "PIU report for PROMPT is due January 15, 2026"),
        ("01-01", "PIU report for SILENT is due January 16, 2026"),
        ("01-11", "Reminder: PIU report for SILENT is due January 16, 2026"),
        ("01-17", "Overdue: PIU report for SILENT was due January 16, 2026"),
        ("04-04", "PIU report for PROMPT is due April 15, 2026"),
        ("04-04", "PIU report for SILENT is due April 16, 2026"),
        ("04-10", "Reminder: PIU report for PROMPT is due April 15, 2026"),
        ("04-11", "Reminder: PIU report for SILENT is due April 16, 2026"),
        ("04-17", "Overdue: PIU report for SILENT was due April 16, 2026"),
        ("07-21", "Overdue: PIU report for PROMPT was due July 15, 2026"),
        ("07-21", "Overdue: PIU report for SILENT was due July 16, 2026"),
        ("10-01", "PIU report for SILENT is due October 16, 2026"),
        ("10-03", "PIU report for PROMPT is due October 15, 2026"),
        ("10-13", "Reminder: PIU report for PROMPT is due October 15, 2026"),
        ("10-13", "Reminder: PIU report for SILENT is due October 16, 2026"),
        ("10-17", "Overdue: PIU report for SILENT was due October 16, 2026"),
    ]
    assert all(message["To"] == prompt.email for message in inbox.messages if "PROMPT" in message["Subject"])


def test_a_failed_send_is_shown_and_tried_again(inbox, admin_client, monkeypatch):
    set_today(monkeypatch, "2026-04-01")
    inbox.refused = {account().email}
    out = StringIO()
    with pytest.raises(CommandError, match="A-100: Mail to") as failure:
        call_command("remind", "--date", "2026-04-01", "--json", stdout=out)
    assert (failure.value.returncode, json.loads(out.getvalue())["sent"]) == (3, [])
    assert Reminder.objects.get().sent_date is None
    assert "1 PIU reminder could not be sent" in admin_client.get("/admin/").text

    inbox.refused = set()
    sent = command("remind", "--date", "2026-04-01")["sent"]
    assert sent == [{"account": "A-100", "kind": "opening", "due": "2026-04-16"}]
    assert "could not be sent" not in admin_client.get("/admin/").text


def test_an_account_with_no_address_does_not_stop_the_others(mailoutbox):
    account(email="")
    account(number="B-200", cic="0702")
    done = reminders_send(day=day("2026-04-01"))
    assert [reminder.failure for reminder in done.failed] == ["There is no email address to send to."]
    assert len(mailoutbox) == 1


def test_only_open_accounts_without_a_piu_report_are_reminded():
    account(number="CLOSED", end_date=day("2026-03-31"))
    account(number="NEW", start="2026-05-01", cic="0702")
    report(account(number="DONE", cic="0703"), 40, "2026-04-02")
    report(account("united", "VOIP", cic="0704"), 10, "2026-04-02", kind="pvu")
    report(account(number="ORDER", cic="0705"), 40, "2026-04-02", source="order")
    assert [sent["account"] for sent in command("remind", "--date", "2026-05-04")["sent"]] == [
        "ORDER",
        "VOIP",
    ]


def test_an_earlier_step_never_follows_a_later_one():
    account()
    assert [sent["kind"] for sent in command("remind", "--date", "2026-04-11")["sent"]] == ["approaching"]
    assert command("remind", "--date", "2026-04-01")["sent"] == []


def test_the_schedule_sends_the_wording_that_staff_wrote(jobs, mailoutbox):
    account()
    ReminderWording.objects.create(carrier=carrier(), opening_body="$customer: $quarter, $$0, $tariff. $link")
    with jobs():
        schedule_tick(day("2026-04-01"))
    (mail,) = [mail for mail in mailoutbox if "PIU" in mail.subject]
    assert mail.body.startswith(
        "Juniper Long Distance: January through March 2026, $0, "
        "Idaho PUC No. 2, Original Sheet 34, section 2.3.9(A)(6). http://localhost:8000/report/"
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [("$link $amount", "amount is not one of"), ("$link $5", "dollar sign"), ("Hi", "Include")],
)
def test_wording_that_could_not_be_sent_is_refused(text, cause):
    with pytest.raises(ValidationError, match=cause):
        ReminderWording(carrier=carrier(), overdue_body=text).full_clean()


def test_an_account_whose_tariff_no_longer_asks_for_reports_stops_no_other_reminder(mailoutbox):
    moved = account("sprint", "A-100", "2025-06-10")
    account("sprint", "A-200", "2025-06-10", cic="0702")
    report_request(moved, "2026-01-01")
    moved.tariff = Tariff.objects.create(code="plain", name="Tariff No. 2")
    moved.save()
    reminders_send(day=day("2026-01-01"))
    assert [message.subject.split()[3] for message in mailoutbox] == ["A-200"]
