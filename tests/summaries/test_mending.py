"""Estimates, summaries and assumed minutes at the edges of an account's days, and of each other."""

from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from accesstariff.core.links import link
from accesstariff.core.values.errors import Refusal
from billing.runs.selectors.review import review_of
from billing.summaries import worklist
from billing.summaries.models import LineOutage, LostRecords, UnmeasuredLine, UsageSummary
from billing.summaries.selectors.lost import days_still_lost
from carriers.accounts.models import Account, AccountChange
from tests.summaries.test_billing import LINES, SHARES, quantities
from tests.support import business
from tests.support.api import client_of
from tests.support.billing import bill, import_traffic, load_tables, traffic
from tests.support.calls import saved

SUMMARY = "account,office,traffic,date,minutes,first_date\n"
HERE = "A-100,CMBRIDAADS0"


def lose(office, first, last, **fields):
    days = {"start_date": date(2026, 1, first), "end_date": date(2026, 1, last)}
    return LostRecords.objects.create(office=office, reason="Outage", **days, **fields)


def close(account, last):
    Account.objects.filter(pk=account.pk).update(end_date=last)


def summary_flags(account, on):
    flags = review_of(bill(account, on, issue=False)).flags
    return [flag.label for flag in flags if flag.label.startswith("Summary")]


def test_an_estimate_ends_with_its_cic(account, office):
    account.cics.create(cic="0702")
    import_traffic(traffic("2026-01-13", 100), traffic("2026-01-13", 7, cic="0702"))
    lose(office, 20, 22)
    account.cics.filter(cic="0701").update(end_date="2026-01-20")
    account.cics.filter(cic="0702").update(end_date="2026-01-21")
    assert quantities(bill(account, "2026-02-01")) == [107 + 107 + 7]


def test_an_estimate_follows_its_cic_to_another_account(account, office):
    account.cics.update(end_date="2026-01-20")
    heir = business.account(number="B-200")
    heir.cics.update(start_date="2026-01-21")
    import_traffic(traffic("2026-01-13", 100))
    lose(office, 20, 22)
    assert quantities(bill(account, "2026-02-01")) == [100 + 100]
    assert quantities(bill(heir, "2026-02-01")) == [2 * 100]


def test_a_short_period_has_its_days_of_assumed_minutes(account):
    AccountChange.objects.create(
        account=account, effective_date="2026-02-01", tariff=account.tariff, bill_day=15
    )
    load_tables(unmeasured_lines=f"{LINES}A-100,L-1,CMBRIDAADS0,A,1,O,2026-01-01,")
    bills = [bill(account, day) for day in ("2026-02-01", "2026-02-15", "2026-03-15")]
    assert "14/30 × 1,629 = 760.2 minutes" in dict(bills[1].lines.first().steps)["Assumed"]
    assert [quantities(each, "switching-ls1") for each in bills] == [[1629], [761], [1629]]


@pytest.mark.parametrize(
    ("first_date", "is_partial", "estimated", "flags"),
    [
        ("", False, 0, ["Summary for lost days"]),
        ("", True, 0, ["Summary for lost days"]),
        ("2026-01-20", False, 0, []),
        ("2026-01-21", False, 1, []),
        ("2026-01-22", False, 2, []),
    ],
)
def test_a_total_for_lost_days_replaces_their_estimate(
    account, office, first_date, is_partial, estimated, flags
):
    import_traffic(traffic("2026-01-13", 100))
    lost = lose(office, 20, 22, is_partial=is_partial)
    load_tables(usage_summaries=f"{SUMMARY}{HERE},O,2026-01-22,300,{first_date}")
    assert summary_flags(account, "2026-02-01") == flags
    assert quantities(bill(account, "2026-02-01")) == [100 + 300 + 100 * estimated]
    assert days_still_lost(lost) == estimated


def test_a_total_is_no_usual_day_and_a_summary_after_a_loss_does_not_end_it(account, office):
    import_traffic(traffic("2026-01-05", 100))
    load_tables(usage_summaries=f"{SUMMARY}{HERE},O,2026-01-13,700,2026-01-07\n{HERE},O,2026-01-21,10,")
    lose(office, 20, 20)
    assert quantities(bill(account, "2026-02-01")) == [100 + 700 + 10 + 100]


def test_a_summary_on_a_day_with_calls_is_loaded_with_a_warning(account, admin_client):
    import_traffic(traffic("2026-01-13", 100))
    rows = f"{SUMMARY}{HERE},T,2026-01-13,5,\n{HERE},O,2026-01-14,5,\n{HERE},O,2026-01-15,5,2026-01-12"
    said = "CMBRIDAADS0 has both a summary and 2 originating calls for 2026-01-12 to 2026-01-15."
    loaded = business.command("load", saved(rows, "usage_summaries.csv"))["tables"]["usage_summaries"]
    [warning] = loaded["warnings"]
    assert (loaded["added"], warning.startswith(f"usage_summaries.csv, row 4: {said}")) == (3, True)
    assert said in str(load_tables(usage_summaries=rows)["usage_summaries"])
    assert said in admin_client.get(UsageSummary.objects.first().get_absolute_url()).text


def test_saving_such_a_summary_warns(account, office, admin_client):
    import_traffic(traffic("2026-01-13", 100))
    address = link("summaries_usagesummary_add")
    form = admin_client.get(address).context["adminform"].form
    usual = {field.name: field.value() for field in form if field.value() not in (None, False)}
    counts = dict.fromkeys(["off_peak_minutes", "messages", "queries", "vertical_queries"], 0)
    own = {"account": account.pk, "office": office.pk, "day": "2026-01-13", "traffic": "originating"}
    page = admin_client.post(address, usual | counts | own | {"minutes": 5}, follow=True)
    assert "has both a summary and 2 originating calls" in page.text


def test_the_api_answers_such_a_summary_with_its_warning(account, office, admin_user):
    import_traffic(traffic("2026-01-13", 100))
    client = client_of(admin_user)
    own = {"account": account.pk, "office": office.pk, "traffic": "originating", "minutes": "5"}
    made = [
        client.post("/api/v1/usage-summaries/", own | {"day": f"2026-01-{day}"}).json() for day in (13, 14)
    ]
    assert "has both a summary and 2 originating calls" in made[0]["warnings"][0]
    listed = client.get("/api/v1/usage-summaries/").json()["results"]
    assert [row["warnings"] for row in listed] == [made[0]["warnings"], []]
    ahead = client.post("/api/v1/usage-summaries/", own | {"day": timezone.localdate() + timedelta(2)})
    assert ahead.json() == {"day": ["This day has not come yet."]}


def test_calls_that_come_after_a_billed_summary_flag_the_bill_that_would_charge_them(account):
    load_tables(usage_summaries=f"{SUMMARY}{HERE},O,2026-01-13,100,")
    bill(account, "2026-02-01")
    import_traffic(traffic("2026-01-13", 100))
    assert summary_flags(account, "2026-03-01") == ["Summary and calls"]
    bill(account, "2026-03-01")
    assert summary_flags(account, "2026-04-01") == []


def test_what_is_dated_after_a_closing_is_credited_and_listed(account, office):
    load_tables(
        usage_summaries=f"{SUMMARY}{HERE},O,2026-01-14,100,\n{HERE},O,2026-01-15,1000,",
        tandem_counts="account,tandem,date,traffic,minutes\nA-100,BIG01T,2026-01-15,O,1000",
        office_shares=f"{SHARES}CMBRIDAADS0,BIG01T,subscriber lines,2026-01-01,1,1",
    )
    bill(account, "2026-02-01")
    close(account, "2026-01-14")
    assert bill(account, "2026-03-01").adjustments == -2 * Decimal("54.50")
    titles = [item.title for item in worklist.items(None, date(2026, 3, 1))]
    assert titles == ["1 usage summary on no bill", "1 tandem count on no bill"]
    with pytest.raises(Refusal, match="The account ended on 2026-01-14"):
        load_tables(unmeasured_lines=f"{LINES}A-100,L-1,CMBRIDAADS0,A,1,O,2026-01-15,")


def test_an_outage_after_a_closing_earns_no_credit(office):
    account = business.account("united")
    load_tables(unmeasured_lines=f"{LINES}A-100,L-1,CMBRIDAADS0,A,1,O,2026-01-01,")
    times = {"reported_at": "2026-01-20T12:00Z", "restored_at": "2026-01-25T12:00Z"}
    LineOutage.objects.create(line=UnmeasuredLine.objects.get(), **times)
    assert bill(account, "2026-02-01", issue=False).lines.filter(amount__lt=0).exists()
    close(account, "2026-01-15")
    invoice = bill(account, "2026-02-01")
    assert not invoice.lines.filter(amount__lt=0).exists()
    assert quantities(invoice, "local-switching-orig") == [815]  # 15/30 × 1,629, rounded up


@pytest.mark.parametrize(
    ("table", "text"),
    [
        ("usage_summaries", f"{SUMMARY}{HERE},O,DAY,1,"),
        ("tandem_counts", "account,tandem,date,traffic,minutes\nA-100,BIG01T,DAY,O,1"),
        ("resale_reports", "account,bill_date,received,outward,inward\nA-100,2026-01-02,DAY,1,0"),
    ],
)
def test_tables_refuse_a_day_that_has_not_come(account, table, text):
    with pytest.raises(Refusal, match="This day has not come yet"):
        load_tables(**{table: text.replace("DAY", str(timezone.localdate() + timedelta(1)))})


@pytest.mark.parametrize("ahead", [timedelta(2), timedelta(-739_000)])
def test_losses_and_outages_have_no_impossible_dates(account, office, ahead):
    load_tables(unmeasured_lines=f"{LINES}A-100,L-1,CMBRIDAADS0,A,1,O,2026-01-01,")
    now = timezone.now()
    records = {
        "end_date": LostRecords(
            office=office, reason="Outage", start_date=timezone.localdate(), end_date=(now + ahead).date()
        ),
        "restored_at": LineOutage(
            line=UnmeasuredLine.objects.get(), reported_at=now, restored_at=now + ahead
        ),
    }
    for field, record in records.items():
        with pytest.raises(ValidationError, match=f"{field}.*(has not come yet|not between the years)"):
            record.full_clean(exclude=["account"])


def test_a_summary_that_was_stored_with_a_future_day_can_be_mended(account, office):
    summary = UsageSummary.objects.create(
        account=account, office=office, day=date(2062, 1, 7), traffic="originating"
    )
    summary.minutes = Decimal(5)
    summary.full_clean()
    summary.day = date(2062, 1, 8)
    with pytest.raises(ValidationError, match="has not come yet"):
        summary.full_clean()


def test_a_line_for_summaries_leads_to_them(account, admin_client):
    load_tables(usage_summaries=f"{SUMMARY}{HERE},O,2026-01-13,100,\n{HERE},O,2026-01-14,100,")
    invoice = bill(account, "2026-02-01")
    page = admin_client.get(link("invoices_invoice_line", invoice.pk, invoice.lines.first().pk))
    assert admin_client.get(page.context["origin"], follow=True).context["cl"].result_count == 2
