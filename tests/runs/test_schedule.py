"""The daily run waits for files, and the schedule returns to the automatic bills that it had to leave."""

import os
from datetime import date, timedelta

import pytest
from django.utils import timezone

from accesstariff.core.jobs import job_start, schedule_tick
from accesstariff.core.models import Job
from billing.invoices.models import Invoice
from billing.runs.selectors.review import review_of
from billing.runs.services.voiding import invoice_void
from billing.runs.tasks import issue_drafts
from billing.summaries.models import LostRecords, UsageSummary
from billing.usage.selectors import suspended
from billing.usage.services import lots_write_off
from billing.usage.services.inbox import inbox_path
from tests.support import business
from tests.support.billing import bill, load_tables
from tests.support.calls import calls_text, imported

LAST_DAY = {"start": "2026-01-31 10:00:00", "seconds": "3600"}


@pytest.fixture
def account(db):
    business.office()
    return business.account(is_automatic=True)


@pytest.fixture
def tick(jobs):
    def tick():
        with jobs():
            schedule_tick(date(2026, 2, 1))
        return list(Invoice.objects.order_by("pk").values_list("status", flat=True))

    return tick


def drop(text, name="calls.csv", minutes_ago=0):
    path = inbox_path() / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    then = (timezone.now() - timedelta(minutes=minutes_ago)).timestamp()
    os.utime(path, (then, then))
    return path


def labels():
    return [flag.label for flag in review_of(Invoice.objects.get(status="draft")).flags]


def test_the_daily_run_waits_for_a_file_that_is_arriving(account, tick):
    partial = drop(calls_text(LAST_DAY), "calls.csv.part")
    assert [tick(), tick()] == [[], []]
    partial.unlink()
    drop(calls_text(LAST_DAY), minutes_ago=2)
    assert [tick(), tick(), tick()] == [[], ["issued"], ["issued"]]
    assert Invoice.objects.get().summary["originating"]["intrastate"] == 60


def test_a_file_that_never_settles_delays_the_drafts_an_hour_and_flags_them(account, tick):
    imported(LAST_DAY)
    path = drop(calls_text(LAST_DAY))
    tick()
    Job.objects.update(created_at=timezone.now() - timedelta(minutes=61))
    assert (tick(), labels()) == (["draft"], ["Files waiting"])
    path.unlink()
    assert tick() == ["issued"]


def test_a_refused_file_flags_the_bills_until_it_is_gone(account, tick):
    imported(LAST_DAY)
    path = drop("not,calls\n1,2\n", minutes_ago=2)
    drop("abandoned", "old.csv.part", minutes_ago=61)
    assert ([tick(), tick(), tick()], labels()) == ([[], ["draft"], ["draft"]], ["Files refused"])
    path.unlink()
    assert tick() == ["issued"]


def test_a_first_bill_without_usage_waits_for_its_calls(account, tick):
    assert (tick(), labels()) == (["draft"], ["No usage"])
    tick()
    jobs = Job.objects.count()
    assert (tick(), Job.objects.count()) == (["draft"], jobs)
    imported(LAST_DAY | {"called": "2125550100"})  # interstate, and so shown and not charged
    assert tick() == ["issued"]
    assert Job.objects.first().message == "1 invoice issued. 0 accounts still held or flagged."


def test_a_held_bill_is_issued_when_its_cause_goes(account, tick):
    imported(LAST_DAY)
    load_tables(tandem_counts="account,tandem,date,traffic,minutes\nA-100,BIG01T,2026-01-15,O,10")
    assert ([tick(), tick()], account.holds.count()) == ([[], []], 1)
    header = "office,tandem,basis,effective,own,whole"
    load_tables(office_shares=f"{header}\nCMBRIDAADS0,BIG01T,subscriber lines,2026-01-01,1,1")
    assert tick() == ["issued"]


def test_a_write_off_lifts_a_flag_and_a_voided_bill_is_left_to_staff(account, tick):
    imported(LAST_DAY, {"cic": "0999"})
    assert [tick(), tick()] == [["draft"], ["draft"]]
    lots_write_off(lots=suspended(), reason="A test call")
    assert tick() == ["issued"]
    invoice_void(invoice=Invoice.objects.get(), reason="To be looked at")
    bill(account, "2026-02-01", issue=False)
    imported(LAST_DAY | {"seconds": "5"})
    assert tick() == ["void", "draft"]


def test_days_declared_lost_or_summarized_are_not_flagged(account):
    imported({"start": "2026-01-27 10:00:00"})
    office = business.office()
    LostRecords.objects.create(office=office, start_date="2026-01-28", end_date="2026-01-28", reason="Fire")
    UsageSummary.objects.create(
        account=account, office=office, first_day="2026-01-30", day="2026-01-31", traffic="originating"
    )
    [flag] = review_of(bill(account, "2026-02-01", issue=False)).flags
    assert flag.detail == "CMBRIDAADS0 sent no calls on 1 day: 2026-01-29."


def test_a_job_counts_only_the_invoices_that_it_issued(account, jobs):
    draft = bill(account, "2026-02-01", issue=False)
    for _ in range(2):
        with jobs():
            job_start(issue_drafts, "Issue", reviewed={str(draft.pk): draft.fingerprint}, mailed=None)
    assert [job.message for job in Job.objects.order_by("pk")] == [
        "1 invoice issued.",
        f"0 invoices issued.\n{Invoice.objects.get().number} had already been issued.",
    ]
