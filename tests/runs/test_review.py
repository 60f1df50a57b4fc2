from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.db import connection
from django.db.models import F
from django.test.utils import CaptureQueriesContext

from accesstariff.core.db.guards import guards_lifted
from accesstariff.core.jobs import job_start
from accesstariff.core.links import link
from billing.invoices.models import Invoice
from billing.runs.selectors.review import review_of
from billing.runs.services import account_bill
from billing.runs.tasks import bill_on_schedule
from tests.support import business
from tests.support.business import command, day
from tests.support.calls import imported

FEBRUARY = {"first": "2026-02-01", "last": "2026-02-28"}


def daily(first, last, skip=(), each=1, **call):
    """Calls of an hour on every day. Under `ctc`, one a day comes to about $100 a month."""
    days = (day(first) + timedelta(n) for n in range((day(last) - day(first)).days + 1))
    calls = [
        {"start": f"{d} 10:0{n}:00", "seconds": 3600} | call
        for d in days
        if d.day not in skip
        for n in range(each)
    ]
    imported(*calls)


@pytest.fixture
def account(db):
    business.office()
    account = business.account(is_automatic=True)
    daily("2026-01-01", "2026-01-31")
    account_bill(account=account, day=date(2026, 2, 1), issue=True)
    account.refresh_from_db()
    return account


def flags(account, on="2026-03-01"):
    account_bill(account=account, day=day(on))
    return {flag.label: flag.detail for flag in review_of(account.invoices.get(bill_date=on)).flags}


def run_schedule(jobs, on):
    with jobs():
        job_start(bill_on_schedule, "Bill run", day=on)
    return list(Invoice.objects.order_by("bill_date").values_list("status", flat=True))


def test_a_usual_month_is_issued_by_the_schedule(account, jobs):
    daily(**FEBRUARY)
    assert flags(account) == {}
    assert run_schedule(jobs, "2026-03-01") == ["issued", "issued"]


@pytest.mark.parametrize(
    ("usual", "amount", "labels"),
    [
        ("100", "125.00", []),
        ("100", "125.01", ["Up 25%"]),
        ("100", "74.99", ["Down 25%"]),
        ("4", "13.99", []),
        ("0", "10.00", ["Up $10.00"]),
    ],
)
def test_a_swing_is_over_a_quarter_and_at_least_ten_dollars(account, usual, amount, labels):
    daily(**FEBRUARY)
    (draft,) = account_bill(account=account, day=date(2026, 3, 1)).invoices
    with guards_lifted():
        Invoice.objects.filter(status="issued").update(
            total=Decimal(usual), adjustments=F("adjustments") - F("total") + 100 * int(usual)
        )
    draft.total = Decimal(amount)
    assert [flag.label for flag in review_of(draft).flags] == labels


def test_a_swing_in_usage_alone_is_named_as_such(account):
    daily(**FEBRUARY)
    (draft,) = account_bill(account=account, day=date(2026, 3, 1)).invoices
    issued = Invoice.objects.get(status="issued")
    usage = 2 * draft.usage
    with guards_lifted():
        Invoice.objects.filter(pk=issued.pk).update(usage=usage, adjustments=issued.total - usage)
    assert [flag.label for flag in review_of(draft).flags] == ["Usage down 50%"]


def test_silent_offices_share_one_badge_in_the_list(account, admin_client):
    business.office("WESRIDAADS0")
    daily(**FEBRUARY, skip=(9,))
    daily(**FEBRUARY, skip=(9,), office="WESRIDAADS0")
    account_bill(account=account, day=date(2026, 3, 1))
    page = admin_client.get(link("runs_draft_changelist")).text
    assert (page.count(">Days without calls<"), page.count("sent no calls on 1 day")) == (1, 2)


def test_only_the_last_three_months_are_compared(account):
    account_bill(account=account, day=date(2026, 5, 1), issue=True)
    account.refresh_from_db()
    (draft,) = account_bill(account=account, day=date(2026, 6, 1)).invoices
    assert [bill.bill_date.month for bill in review_of(draft).earlier] == [3, 4, 5]


def test_days_on_which_an_office_sent_nothing_are_named(account):
    daily(**FEBRUARY, skip=(9, 10, 28))
    business.account(number="A-200", cic="0702")
    imported({"start": "2026-02-10 09:00:00", "cic": "0702"})
    assert flags(account) == {
        "Days without calls": "CMBRIDAADS0 sent no calls on 2 days: 2026-02-09, 2026-02-28."
    }


def test_an_office_that_falls_silent_for_the_whole_period_is_flagged(account):
    assert "on 28 days" in flags(account)["Days without calls"]


def test_suspended_records_count_unless_they_are_another_carriers_or_another_months(account):
    business.office("OTHRIDAADS0", business.carrier("OTHER"))
    daily(**FEBRUARY)
    imported(
        {"start": "2026-02-03 09:00:00", "cic": "0999"},
        {"start": "2026-02-03 09:00:00", "office": "NOWHERE"},
        {"start": "2026-03-03 09:00:00", "cic": "0999"},
        {"start": "2026-02-03 09:00:00", "office": "OTHRIDAADS0"},
    )
    assert flags(account) == {"Suspended records": "2 suspended records may belong on this bill."}


def test_the_schedule_leaves_a_flagged_bill_and_those_after_it_but_people_may_issue_them(account, jobs):
    daily(**FEBRUARY, skip=(9,))
    daily("2026-03-01", "2026-03-31")
    assert run_schedule(jobs, "2026-04-01") == ["issued", "draft", "draft"]
    issued = command("bill", "--date", "2026-04-01", "--issue")["invoices"]
    assert [invoice["status"] for invoice in issued] == ["issued", "issued"]


def test_flags_show_wherever_a_draft_can_be_issued(account, admin_client):
    daily(**FEBRUARY, skip=(9,))
    (draft,) = account_bill(account=account, day=date(2026, 3, 1)).invoices
    desk = link("runs_draft_changelist")
    for address in (desk, f"{desk}?review=flagged", link("runs_draft_issue"), draft.get_absolute_url()):
        assert "sent no calls on 1 day: 2026-02-09" in admin_client.get(address).text
    assert not admin_client.get(desk, {"review": "clear"}).context["cl"].result_count


def test_the_list_takes_no_query_for_each_draft(account, admin_client):
    def queries():
        command("bill", "--date", "2026-03-01")
        with CaptureQueriesContext(connection) as made:
            admin_client.get(link("runs_draft_changelist"))
            admin_client.get(link("runs_draft_issue"))
        return len(made)

    for_one = queries()
    business.account(number="A-200", cic="0702")
    assert queries() == for_one


def test_the_day_of_a_run_stays_on_the_form_until_tomorrow(admin_client, monkeypatch):
    def offered():
        return str(admin_client.get(link("runs_draft_changelist")).context["form"]["day"].value())

    admin_client.post(link("runs_draft_run"), {"day": "2026-02-01"})
    assert offered() == "2026-02-01"
    monkeypatch.setattr("django.utils.timezone.localdate", lambda *_: date(2099, 1, 1))
    assert offered() != "2026-02-01"
