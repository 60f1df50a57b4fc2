"""Whose call it is follows from office, CIC and day, whenever those are entered or mended."""

import shutil
from dataclasses import replace
from datetime import date
from importlib import import_module

import pytest
from django.apps import apps
from django.db import transaction

from accesstariff.core.links import link
from accesstariff.core.models import Job
from accesstariff.core.values.errors import Refusal
from accesstariff.core.values.periods import Period
from audits.checks.selectors.verification import verify
from billing.reports.selectors.records import records_equation
from billing.runs.services.voiding import invoice_void
from billing.usage.models import AreaCode, Batch, CallFile, DailyTotal
from billing.usage.readers.fields import NO_ACCOUNT, NO_OFFICE, NOT_OPEN
from billing.usage.rules.totals import CallFilter, Counts
from billing.usage.selectors import latest_batch, suspended, usage_totals, with_counts
from billing.usage.selectors.calls import calls_rows
from billing.usage.services import file_back_out, lots_retry, lots_write_off, totals_refresh, totals_suppose
from billing.usage.store.bases import TotalsBasisCache
from billing.usage.tasks import watch_owners
from carriers.accounts.models import Account
from tests.support import business
from tests.support.billing import bill
from tests.support.calls import ALWAYS, billed_seconds, imported

JANUARY = Period(date(2026, 1, 1), date(2026, 2, 1))
CALLS = [
    {"start": "2026-01-10 10:00:00", "seconds": "600"},
    {"start": "2026-01-20 10:00:00", "seconds": "1200"},
    {"start": "2026-02-10 10:00:00", "seconds": "2400"},
]


@pytest.fixture
def account(db):
    business.office()
    made = business.account()
    imported(*CALLS)
    return made


@pytest.fixture
def other(account):
    return business.account(number="B-200", cic="0702")


def seconds_of(account):
    totals_refresh(account=account)
    return billed_seconds(account)


def in_suspense():
    return sorted((lot.cause, lot.day.isoformat(), lot.records) for lot in suspended())


def change(account, **fields):
    Account.objects.filter(pk=account.pk).update(**fields)


def findings():
    return verify(Account.objects.all(), today=date(2026, 3, 1)).findings


def upgrade():
    migration = import_module("billing.usage.migrations.0004_hold_over")
    migration.hold_over_lots(apps, None)
    migration.hold_over_calls(apps, None)


@pytest.mark.parametrize(
    ("mend", "kept", "cause"),
    [
        (lambda account: change(account, end_date="2026-01-10"), 600, NOT_OPEN),
        (lambda account: change(account, start_date="2026-02-01"), 2400, NOT_OPEN),
        (lambda account: account.cics.update(end_date="2026-01-19"), 600, NOT_OPEN),
        (lambda account: account.cics.update(cic="0710"), 0, NO_ACCOUNT),
        (lambda account: account.cics.all().delete(), 0, NO_ACCOUNT),
        (lambda account: account.carrier.offices.update(carrier=business.carrier("OTHER")), 0, NO_ACCOUNT),
    ],
)
def test_calls_that_lose_their_owner_go_to_suspense(account, mend, kept, cause):
    mend(account)
    assert imported(*CALLS).counts.accepted == 0
    file_back_out(file=CallFile.objects.first(), reason="Sent twice")
    assert seconds_of(account) == kept
    assert {lot.cause for lot in suspended()} == {cause}
    assert sum(lot.milliseconds for lot in suspended()) == (4200 - kept) * 1000
    file = with_counts(CallFile.objects.all()).last()
    assert (file.read, file.accepted + file.suspended) == (3, 3)
    assert records_equation(JANUARY).holds
    assert findings() == []


def test_a_reopened_account_gets_its_calls_back_once(account):
    change(account, end_date="2026-01-10")
    assert seconds_of(account) == 600
    change(account, end_date=None)
    assert (seconds_of(account), in_suspense()) == (4200, [])
    assert len([*calls_rows(CallFilter(account.pk, ALWAYS.start, ALWAYS.end, (), ()))]) == 3
    assert imported(*CALLS).counts == Counts(duplicates=3)
    AreaCode.objects.create(code=208, place="WA")
    assert (seconds_of(account), findings()) == (4200, [])


@pytest.mark.parametrize("first", [0, 1])
def test_a_moved_cic_is_credited_to_one_account_and_charged_to_the_other(account, other, first):
    wrong = bill(account, "2026-02-01")
    bill(other, "2026-02-01")
    account.cics.update(account=other)
    assert imported(*CALLS).counts == Counts(duplicates=3)
    order = [account, other] if first else [other, account]
    bills = {each: bill(each, "2026-03-01") for each in order}
    assert bills[other].adjustments == wrong.usage == -bills[account].adjustments > 0
    assert (bills[account].usage, billed_seconds(other)) == (0, 4200)
    assert findings() == []


def test_an_issued_bill_keeps_the_calls_that_it_saw(account, other):
    seen = latest_batch()
    account.cics.update(account=other)
    assert (seconds_of(other), billed_seconds(account)) == (4200, 0)
    calls = CallFilter(account.pk, JANUARY.start, JANUARY.end, (), ())
    assert [row[5] for row in calls_rows(replace(calls, through_batch=seen))] == [600, 1200]
    assert [total.calls for total in usage_totals(account, [ALWAYS], seen)] == [3]
    assert usage_totals(other, [ALWAYS], seen) == []


def test_an_office_takes_its_calls_to_another_carrier(account):
    buyer = business.account(number="C-300", owner=business.carrier("OTHER"))
    account.carrier.offices.update(carrier=buyer.carrier)
    assert imported(*CALLS).counts == Counts(duplicates=3)
    assert (seconds_of(buyer), billed_seconds(account)) == (4200, 0)
    file_back_out(file=CallFile.objects.last(), reason="The second copy will do")
    assert billed_seconds(buyer) == 4200


def test_suspended_calls_come_to_a_new_owner_unless_written_off(account):
    imported({"cic": "0702"}, {"cic": "0702", "start": "2026-01-15 10:00:00"}, {"office": "NEWMIDAADS0"})
    lots_write_off(lots=suspended().filter(day="2026-01-15"), reason="A test call")
    other = business.account(number="B-200", cic="0702", start="2026-02-01")
    assert seconds_of(other) == 0
    assert in_suspense() == [(NO_OFFICE, "2026-01-14", 1), (NOT_OPEN, "2026-01-14", 1)]
    change(other, start_date="2026-01-01")
    business.office("NEWMIDAADS0")
    assert (seconds_of(other), billed_seconds(account), in_suspense()) == (60, 4260, [])


def test_a_cic_among_too_many_to_name_finds_its_owner(account, monkeypatch):
    monkeypatch.setattr("billing.usage.store.screening.MOST_SUBJECTS", 1)
    imported({"cic": "0600"}, {"cic": "0702"})
    other = business.account(number="B-200", cic="0702")
    with transaction.atomic():
        assert totals_suppose(account=other) == 1
        transaction.set_rollback(True)
    assert seconds_of(other) == 60


def test_the_schedule_moves_calls_when_no_bill_is_due(account, jobs):
    with jobs():
        watch_owners()
    assert not Job.objects.exists()
    change(account, end_date="2026-01-10")
    for _ in range(2):
        with jobs():
            watch_owners()
    assert Job.objects.get().message == "2 calls went to suspense."


@pytest.mark.parametrize("heir", [False, True])
def test_after_a_void_the_schedule_moves_calls_and_brings_them_back(account, other, jobs, heir):
    def tick():
        with jobs():
            watch_owners()
        return billed_seconds(account), billed_seconds(other), sum(lot.records for lot in suspended())

    invoice_void(invoice=bill(account, "2026-02-01"), reason="Not its calls")
    cic = account.cics.filter(cic="0701")
    for _ in range(2):
        cic.update(end_date="2026-01-15")
        if heir:
            other.cics.create(cic="0701", start_date="2026-01-16")
        assert tick() == ((600, 3600, 0) if heir else (600, 0, 2))
        other.cics.filter(cic="0701").delete()
        cic.update(end_date=None)
        assert tick() == (4200, 0, 0)


def test_a_refresh_with_nothing_stale_costs_two_queries(account, django_assert_num_queries):
    business.account(number="B-200", cic="0702")
    totals_refresh(account=account, bases=(bases := TotalsBasisCache()))
    with django_assert_num_queries(2):
        totals_refresh(account=account, bases=bases)


def test_supposing_gives_the_totals_of_a_refresh_and_stores_nothing(account, home):
    imported({"cic": "0702"})
    account.cics.update(end_date="2026-01-19")
    heir = business.account("sprint", number="B-200", cic="0702")
    heir.cics.create(cic="0701", start_date="2026-02-01")
    AreaCode.objects.create(code=208, place="WA")
    february = [Period(date(2026, 2, 1), date(2026, 3, 1))]
    files = sorted(home.rglob("*"))
    with transaction.atomic():
        assert (totals_suppose(account=heir), totals_suppose(account=account)) == (1, 0)
        supposed = usage_totals(account, [ALWAYS]), usage_totals(heir, february)
        transaction.set_rollback(True)
    assert (sorted(home.rglob("*")), billed_seconds(account)) == (files, 4200)
    assert (seconds_of(account), seconds_of(heir)) == (600, 2460)
    assert supposed == (usage_totals(account, [ALWAYS]), usage_totals(heir, february))


def test_verify_finds_calls_with_the_wrong_account(account, other):
    DailyTotal.objects.filter(day="2026-01-10").update(account=other)
    totals_refresh(account=business.account(number="C-300", cic="0703"))
    assert findings() == []
    DailyTotal.objects.filter(day="2026-01-20").update(account=other)
    [tampered] = findings()
    assert not tampered.is_explained
    assert str(tampered).startswith("B-200: It holds 1 call of A-100, with CIC 0701, from 2026-01-20")
    change(account, end_date="2026-01-31")
    assert [(finding.subject, finding.is_explained) for finding in findings()] == [
        ("A-100", True),
        ("B-200", True),
    ]


def test_a_lost_file_stops_only_the_accounts_that_it_touches(account, other):
    shutil.rmtree(Batch.objects.get().path)
    change(account, end_date="2026-01-10")
    assert seconds_of(other) == 0
    with pytest.raises(Refusal, match=r"calls\.csv: Its calls cannot go to their account\. Restore calls/"):
        totals_refresh(account=account)


def test_records_that_had_an_owner_before_the_upgrade_wait_for_a_retry(account):
    imported({"cic": "0702"}, {"cic": "0703"}, {"office": "NEWMIDAADS0"})
    other = business.account(number="B-200", cic="0702")
    business.office("NEWMIDAADS0")
    upgrade()
    other.cics.create(cic="0703")
    assert (seconds_of(other), billed_seconds(account)) == (60, 4200)
    assert lots_retry(lots=suspended()) == Counts(accepted=2)


@pytest.mark.parametrize("by", ["staff", "void"])
def test_calls_billed_to_the_wrong_account_before_the_upgrade_wait(account, other, admin_client, jobs, by):
    invoice = bill(account, "2026-02-01")
    account.cics.update(account=other)
    upgrade()
    assert (seconds_of(account), seconds_of(other)) == (1800, 2400)
    assert [finding.is_explained for finding in findings()] == [False]
    assert "2 calls with the wrong account" in admin_client.get("/", follow=True).text
    assert "2026-01-10 to 2026-01-20" in admin_client.get(link("usage_setaside_causes")).text
    if by == "staff":
        with jobs():
            admin_client.post(link("usage_setaside_move_held_over"))
        assert Job.objects.get().message == "2 calls went to another account."
    else:
        invoice_void(invoice=invoice, reason="Not its calls")
    assert (seconds_of(account), seconds_of(other)) == (0, 4200)
