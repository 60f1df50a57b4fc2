"""Most customers report each quarter. Basalt overstates its PIU, falls silent, and is audited."""

from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from accesstariff.core.jobs import job_run, job_start
from accesstariff.core.values.periods import Period, add_months, quarter
from accesstariff.demo.year import Demo
from audits.factors.selectors.lists import list_file, yearly_lists
from audits.factors.services import audit_open, audit_step_record
from audits.factors.tasks import compare
from carriers.jurisdiction.models import FactorReport, ReminderWording
from carriers.jurisdiction.selectors.standings import account_standing
from carriers.jurisdiction.services import answer_submit, request_open
from carriers.jurisdiction.services.steps import ladder_step_record

PUNCTUAL = ("S-100", "U-100", "U-200", "C-100", "L-100")
SILENT = "C-200"
SURPRISING = "U-200"
AUDIT: list[tuple[str, int, dict[str, Any]]] = [
    ("inquiry", 120, {}),
    ("request", 88, {}),
    ("request-received", 84, {}),
    ("records", 60, {"note": "A one-week sample, from another state."}),
    ("reviewed", 52, {}),
    ("started", 50, {"auditor": "joint"}),
    ("completed", 20, {"percent": Decimal(38)}),
    ("furnished", 18, {}),
]


def begin(demo: Demo) -> None:
    subject = "Sawtooth needs your PIU for $account by $due"
    ReminderWording.objects.create(carrier=demo.account("S-100").carrier, opening_subject=subject)


def month(demo: Demo, day: date) -> None:
    opens = quarter(day).start
    if opens not in Period(add_months(day, -1), day):
        return
    received = min(opens + timedelta(demo.random.randrange(3, 14)), day)
    for account in map(demo.account, PUNCTUAL):
        if account.number != SURPRISING or opens < quarter(demo.today).start:
            percent = (account.piu or 0) + demo.random.randint(-2, 2)
            FactorReport.objects.create(account=account, percent=percent, received_date=received)


def end(demo: Demo) -> None:
    today = demo.today
    if standing := account_standing(demo.account(SURPRISING), quarter(today, -1), today):
        note = "Sent by Access manager.\nWe moved our Oregon traffic onto these trunks."
        answer = FactorReport(percent=Decimal(61), received_date=today, note=note)
        answer_submit(request=request_open(request=standing.request), reports=[answer])

    silent = demo.account(SILENT)
    mailed = today - timedelta(12)
    if standing := account_standing(silent, quarter(mailed - timedelta(17), -1), today):
        request = request_open(request=standing.request)
        ladder_step_record(request=request, name="letter", day=mailed, today=mailed, user=demo.user)

    reason = "It is billed on a PIU of 70, and its calls show under 40."
    audit = audit_open(
        account=silent, kind="piu", opened_date=today - timedelta(120), reason=reason, today=today
    )
    for name, days_ago, details in AUDIT:
        day = today - timedelta(days_ago)
        audit_step_record(audit=audit, name=name, day=day, today=day, user=demo.user, **details)
    job_run(job_start(compare, "Reported against measured PIU", user=demo.user, day=str(today)).pk)
    for owed in yearly_lists(today.year - 1):
        list_file(owed=owed, day=min(owed.due, today), user=demo.user)
