"""Under `ctc`, a premium peak minute costs 0.01867 twice and 0.01716 once."""

from datetime import date
from decimal import Decimal

import pytest

from accesstariff.core.links import link
from accesstariff.core.values.periods import Period
from audits.checks.selectors.verification import verify
from billing.invoices.printing.layout import lay_out
from billing.invoices.selectors.shares import billed_shares
from billing.reports.selectors.reconciliation import reconcile
from billing.runs.services import account_bill
from billing.summaries.models import LostRecords, MeetPoint
from billing.summaries.selectors import OtherUsage
from billing.summaries.selectors.lost import days_still_lost
from carriers.accounts.models import Account
from carriers.tariffs.selectors import rate_book
from tests.support import business
from tests.support.billing import bill, import_traffic, load_tables, traffic
from tests.support.downloads import sheet_rows

SUMMARY = "account,office,date,traffic,minutes,off_peak_minutes,jurisdiction\n"
LINES = "account,circuit,office,feature_group,quantity,calling,start,end\n"
COUNT = "account,tandem,date,traffic,minutes,queries\nA-100,BIG01T,2026-01-31,toll-free,0,100"
SHARES = "office,tandem,basis,effective,own,whole\n"
POINT = "account,office,company,circuit,method,start,their_account,tariff,billing_percent\n"


def quantities(invoice, rate="switching-ls2", section="usage"):
    return sorted(invoice.lines.filter(rate_code=rate, section=section).values_list("quantity", flat=True))


def steps(invoice, rate="switching-ls2"):
    return dict(invoice.lines.filter(rate_code=rate).first().steps)


def verdict():
    return verify(Account.objects.all(), today=date(2026, 3, 15))


def assert_books_are_clean():
    assert verdict().findings == []
    assert all(
        each.holds for month in (1, 2, 3) for each in reconcile(date(2026, month, 1), today=date(2026, 3, 15))
    )


def lose(office, day, **fields):
    return LostRecords.objects.create(office=office, start_date=day, end_date=day, reason="Outage", **fields)


def test_summaries_are_rounded_once_with_the_calls_and_keep_their_off_peak_part(account, admin_client):
    import_traffic(traffic("2026-01-06", "10.3"))
    load_tables(usage_summaries=f"{SUMMARY}A-100,CMBRIDAADS0,2026-01-07,O,120.4,20,")
    invoice = bill(account, "2026-02-01")
    assert quantities(invoice) == [20, 111]
    assert steps(invoice)["Call records"] == "1 with 10.3 minutes"
    assert steps(invoice)["Summaries"] == "1 row from 2026-01-07 to 2026-01-07: 120.4 minutes"
    assert "120.4" in admin_client.get(link(*invoice.lines.first().origin), follow=True).text


def test_a_summary_for_a_billed_period_is_explained_and_then_adjusted_once(account):
    bill(account, "2026-02-01")
    load_tables(usage_summaries=f"{SUMMARY}A-100,CMBRIDAADS0,2026-01-07,O,1000,,")
    (finding,) = verdict().findings
    assert finding.is_explained
    assert "underbilled by $54.50 because of a change to other usage" in finding.message
    assert bill(account, "2026-03-01").adjustments == Decimal("54.50")
    assert_books_are_clean()
    assert bill(account, "2026-04-01").adjustments == 0


def test_only_call_records_make_a_measured_piu(office):
    account = business.account("ctc", piu=None)
    import_traffic(
        traffic("2026-01-06", 75, place="intrastate"), traffic("2026-01-06", 25, place="interstate")
    )
    load_tables(usage_summaries=f"{SUMMARY}A-100,CMBRIDAADS0,2026-01-07,O,900,,interstate")
    assert quantities(bill(account, "2026-02-01")) == [750]


def test_only_call_records_make_a_developed_piu(office):
    account = business.account("sprint", start="2026-03-01")
    import_traffic(
        traffic("2026-03-03", 75, place="intrastate"), traffic("2026-03-03", 25, place="interstate")
    )
    rows = [f"A-100,CMBRIDAADS0,2026-0{month}-07,O,1000,,interstate" for month in (3, 4)]
    load_tables(usage_summaries=SUMMARY + "\n".join(rows))
    assert bill(account, "2026-05-01").summary["originating"]["interstate"] == 250


def test_assumed_minutes_are_prorated_and_say_so(account):
    load_tables(unmeasured_lines=f"{LINES}A-100,T-1,CMBRIDAADS0,B,2,O,2026-01-22,2026-02-28")
    invoice = bill(account, "2026-02-01")
    assert quantities(invoice, "switching-ls1") == [3000]
    assert steps(invoice, "switching-ls1")["Assumed"].startswith("2 on T-1 × 10/30 × 4,500 = 3,000 minutes (")
    assert invoice.lines.first().calls is None
    assert quantities(bill(account, "2026-03-01"), "switching-ls1") == [9000]
    assert bill(account, "2026-04-01").usage == 0


def test_a_study_governs_from_its_day_and_shows_its_working(account):
    import_traffic(*(traffic(day, 100, calls=30, feature_group="C") for day in ("2026-01-06", "2026-01-20")))
    header = "office,feature_group,effective,completion_ratio,minutes_per_attempt,terminating_ratio"
    load_tables(traffic_studies=f"{header}\nCMBRIDAADS0,C,2026-01-15,0.75,0.5,2")
    invoice = bill(account, "2026-02-01")
    assert quantities(invoice) == [100, 120, 200]
    said = {label: text for line in invoice.lines.all() for label, text in line.steps}
    assert said["Factored"].startswith("30 messages ÷ 0.75 completed × 0.5 minutes an attempt = 20 minutes")
    assert said["Imputed"].startswith("100 originating minutes × 2 = 200 terminating")


def test_shared_queries_add_up_to_the_count_and_need_shares_that_fit(account):
    def held():
        return account_bill(account=account, day=date(2026, 2, 1), issue=False).reason

    load_tables(tandem_counts=COUNT)
    assert "No office has a share of the toll-free minutes behind BIG01T" in held()
    rows = [f"{business.office(name)},BIG01T,toll-free minutes,2026-01-01" for name in "ABC"]
    load_tables(office_shares=SHARES + "\n".join(f"{row},1,2" for row in rows))
    assert "come to more than the whole" in held()
    load_tables(office_shares=SHARES + "\n".join(f"{row},1,3" for row in rows))
    invoice = bill(account, "2026-02-01")
    assert quantities(invoice, "query-800-basic") == [33, 33, 34]
    assert "1 of 3 toll-free minutes" in steps(invoice, "query-800-basic")["Shared out"]


def test_an_estimate_is_marked_and_then_replaced_by_the_records(account, office):
    tuesdays, wednesday = (
        (traffic("2026-01-06", 100), traffic("2026-01-13", 300)),
        traffic("2026-01-14", 1000),
    )
    import_traffic(*tuesdays, wednesday)
    lost = lose(office, date(2026, 1, 20))
    invoice = bill(account, "2026-02-01")
    assert quantities(invoice) == [1400 + 200]
    assert all(line.description.endswith("includes an estimate") for line in invoice.lines.all())
    assert "2026-01-20: 400 minutes ÷ 2 earlier days" in steps(invoice)["Estimated"]
    assert "200 of its minutes are estimated" in dict(lay_out(invoice).facts)["Estimate"]
    assert days_still_lost(lost) == 1
    assert_books_are_clean()

    import_traffic(traffic("2026-01-20", 150))
    assert days_still_lost(lost) == 0
    assert not verdict().problems
    following = bill(account, "2026-03-01")
    assert quantities(following, section="adjustments") == [-50]
    assert "Estimated" not in steps(following)
    assert_books_are_clean()


@pytest.mark.parametrize(("recorded", "billed"), [(40, 200), (130, 230)])
def test_a_partly_recorded_day_is_topped_up_to_a_usual_one(account, office, recorded, billed):
    import_traffic(traffic("2026-01-13", 100), traffic("2026-01-20", recorded))
    lose(office, date(2026, 1, 20), is_partial=True)
    assert quantities(bill(account, "2026-02-01")) == [billed]


def test_a_tariff_without_the_clause_gets_no_estimate(office):
    account = business.account("sprint")
    import_traffic(traffic("2026-01-13", 100))
    lose(office, date(2026, 1, 20))
    assert bill(account, "2026-02-01").summary["originating"]["intrastate"] == 100


def test_resale_at_one_office_leaves_the_others_alone(account):
    business.office("OTHER")
    import_traffic(traffic("2026-01-06", 500), traffic("2026-01-06", 300, office="OTHER"))
    header = "account,office,bill_date,received,outward,inward"
    load_tables(resale_reports=f"{header}\nA-100,CMBRIDAADS0,2026-01-05,2026-01-15,100,0")
    invoice = bill(account, "2026-02-01")
    assert quantities(invoice, "ccl-originating") == [300, 400]
    assert steps(invoice, "ccl-originating")["After resale"].endswith("= 400.00")


def test_a_separate_bill_refers_to_the_other_companys(account):
    load_tables(meet_points=f"{POINT}A-100,CMBRIDAADS0,Canyon Telephone,TG-7,multiple,2026-01-01,K-55,,")
    reference = "CMBRIDAADS0, circuit TG-7: Canyon Telephone bills the same minutes on its account K-55."
    assert ("Meet point", reference) in lay_out(bill(account, "2026-02-01")).facts


def test_a_single_bill_charges_the_same_minutes_at_the_other_companys_rates(db, admin_client):
    """The route of United's case 6: 23 miles, of which the tandem's owner has the other 43%."""
    business.office(tandem=business.office("OTHRIDAA01T", business.carrier("OTHER"), v=7060, h=7841))
    account = business.account("ctc")
    business.tariff("united")
    import_traffic(traffic("2026-01-06", 10220, route="tandem"), traffic("2026-01-06", 780))
    load_tables(meet_points=f"{POINT}A-100,CMBRIDAADS0,Canyon Telephone,TG-7,single,2026-01-01,,united,43")
    invoice = bill(account, "2026-02-01")
    theirs = invoice.lines.filter(heading__startswith="For Canyon Telephone")
    assert {line.rate_code: str(line.amount) for line in theirs} == {
        "tst-8-25-fixed": "1.12",  # 10,220 × 0.000255 × 1 end × 43%
        "tst-8-25-mile": "2.22",  # 10,220 × 0.000022 × 23 × 43%
        "tandem-switching": "33.79",
        "common-transport-mux": "2.02",
    }
    assert invoice.total == Decimal("599.50") + Decimal("39.15")
    assert invoice.summary["originating"]["intrastate"] == 11000
    assert_books_are_clean()

    point = MeetPoint.objects.get()
    point.owns_tandem = False  # An intermediate carrier has only its miles.
    point.save()
    bill(account, "2026-03-01")
    assert [str(share.amount) for share in billed_shares()] == ["-36.93", "39.15"]
    assert "$39.15" in admin_client.get(link("invoices_invoice_shares")).text
    listed = admin_client.get("/api/v1/billed-shares/").json()["results"]
    assert [share["amount"] for share in listed] == ["-36.93", "39.15"]
    for filters, amounts in [
        ({"q": "canyon 000001"}, [39.15]),
        ({"first": "2026-02-02"}, [-36.93]),
        ({"carrier": business.carrier("OTHER").pk}, []),
    ]:
        export = admin_client.get(link("invoices_invoice_shares"), filters | {"xlsx": 1})
        assert [row[-1] for row in sheet_rows(export.content)[1:]] == amounts
    assert billed_shares(business.staff("outsider", carriers=[business.carrier("OTHER")])) == []


def test_an_account_with_none_of_this_costs_one_query(account, django_assert_num_queries):
    period, book = Period(date(2026, 1, 1), date(2026, 2, 1)), rate_book(account.tariff)
    with django_assert_num_queries(1):
        usage = OtherUsage(account)
        found = usage.totals([], period, [period], book), usage.resales(period, book), usage.shares(period)
        assert not any([*found, usage.changes, usage.cross_references(period)])
