"""Each way to charge beyond the minute. The figures are worked from billing rules 23 to 26 and 29."""

from decimal import Decimal

import pytest

from accesstariff.core.values.errors import Refusal
from billing.runs.services import account_bill
from billing.usage.models import DailyTotal
from carriers.directory.models import OfficeChange
from tests.support import business
from tests.support.billing import bill, import_traffic, load_tables, traffic
from tests.support.business import day
from tests.support.folders import amounts, installed
from tests.support.receivables import billed, pay, run_through

pytestmark = pytest.mark.usefixtures("db", "no_pdfs")

MINUTES = "switching,usage,minute,0.01,minutes"
ZONED = "east,usage,minute,0.01,minutes zone-east\nwest,usage,minute,0.03,minutes zone-west"


def under(rates, *, terms="", zone="", **fields):
    installed("own", rates, terms=terms)
    business.office(zone=zone)
    return business.account("own", **fields)


def held(account, on="2026-02-01"):
    account.refresh_from_db()
    run = account_bill(account=account, day=day(on))
    assert run.holds
    return run.reason


def test_an_office_that_changes_zone_bills_each_day_in_its_own():
    account = under(ZONED, zone="east")
    OfficeChange.objects.create(office=business.office(), effective_date=day("2026-01-20"), zone="west")
    import_traffic(traffic("2026-01-19", 1000), traffic("2026-01-20", 100))
    assert amounts(bill(account, "2026-02-01")) == {"east": "10.00", "west": "3.00"}


@pytest.mark.parametrize("zone", ["", "north"])
def test_an_office_whose_zone_has_no_rate_holds_the_bill(zone):
    account = under(f"{ZONED}\n{MINUTES}", zone=zone)
    import_traffic(traffic("2026-01-19", 1000))
    assert "CMBRIDAADS0" in held(account)


def test_calls_attempts_and_portability_queries_are_each_counted_and_split():
    rates = "set-up,usage,call,1,calls\ntry,usage,attempt,1,attempts\ndip,usage,query,1,lnp-queries"
    account = under(f"{rates}\n{MINUTES}", piu=25)
    import_traffic(traffic("2026-01-13", 180, calls=10), traffic("2026-01-14", 120, query="lnp"))
    # 5 calls were answered, of 12. Two had a query. Three quarters are intrastate.
    expected = {"set-up": "3.75", "try": "9.00", "dip": "1.50", "switching": "2.25"}
    assert amounts(bill(account, "2026-02-01")) == expected


def test_calls_that_were_totalled_without_their_answers_are_counted_again_when_a_rate_needs_them():
    account = under(MINUTES)
    import_traffic(traffic("2026-01-13", 180, calls=10))
    DailyTotal.objects.update(answered_calls=None)  # as release 0.2 left them
    account.tariff = installed("by-call", f"set-up,usage,call,1,calls\n{MINUTES}")
    account.save()
    assert amounts(bill(account, "2026-02-01"))["set-up"] == "3.00"


@pytest.mark.parametrize(("many", "amount"), [(100, "4.03"), (1000, "0.40")])
def test_a_price_for_many_is_billed_pro_rata(many, amount):
    account = under(f"information,usage,{many} minutes,0.0198,minutes per-{many}")
    import_traffic(traffic("2026-01-13", 20_365))
    assert amounts(bill(account, "2026-02-01")) == {"information": amount}


def test_tiers_count_over_all_offices_and_start_again_each_period():
    account = under(
        """a,usage,minute,0.10,minutes tier-0-500
        b,usage,minute,0.05,minutes tier-500-800
        c,usage,minute,0.01,minutes tier-over-800""",
        piu=50,
    )
    business.office("MDVLIDAADS0")
    import_traffic(
        traffic("2026-01-13", 900),
        traffic("2026-01-13", 900, office="MDVLIDAADS0"),
        traffic("2026-02-10", 900),
    )
    assert amounts(bill(account, "2026-02-01")) == {"a": "50.00", "b": "15.00", "c": "1.00"}
    assert amounts(bill(account, "2026-03-01")) == {"a": "45.00"}


def test_late_calls_take_the_tier_that_their_own_period_had_reached():
    account = under("a,usage,minute,0.10,minutes tier-0-500\nb,usage,minute,0.01,minutes tier-over-500")
    import_traffic(traffic("2026-01-13", 400))
    bill(account, "2026-02-01")
    import_traffic(traffic("2026-01-14", 300))
    assert amounts(bill(account, "2026-03-01")) == {"a": "10.00", "b": "2.00"}


def test_a_monthly_count_is_billed_and_each_later_bill_waits_for_its_own():
    account = under("picc,monthly,line,2.75,counted unsplit")
    load_tables(monthly_counts="account,date,rate,quantity\nA-100,2026-01,picc,140")
    assert amounts(bill(account, "2026-02-01")) == {"picc": "385.00"}
    assert "count" in held(account, "2026-03-01")
    load_tables(monthly_counts="account,date,rate,quantity\nA-100,2/28/2026,picc,0")
    assert bill(account, "2026-03-01").total == 0
    assert bill(account, "2026-04-01").total == 0


def test_a_count_that_is_loaded_twice_in_a_period_is_one_count():
    account = under("picc,monthly,line,2,counted unsplit")
    for date, lines in (("2026-01-05", 140), ("2026-01-31", 150)):
        load_tables(monthly_counts=f"account,date,rate,quantity\nA-100,{date},picc,{lines}")
    assert amounts(bill(account, "2026-02-01")) == {"picc": "300.00"}


def test_only_a_counted_rate_takes_a_count():
    under("port,monthly,port,118,")
    with pytest.raises(Refusal, match="column rate: The tariff does not mark “port” as loaded each month"):
        load_tables(monthly_counts="account,date,rate,quantity\nA-100,2026-01-05,port,2")


def test_a_monthly_sum_is_shared_by_minutes_and_trues_up_when_another_carriers_calls_come_late():
    account = under("pool,monthly,month,900,shared")
    other = business.account("own", number="A-200", cic="0702")
    import_traffic(traffic("2026-01-13", 200), traffic("2026-01-13", 100, cic="0702"))
    assert [bill(each, "2026-02-01").total for each in (account, other)] == [600, 300]
    import_traffic(traffic("2026-01-14", 300, cic="0702"))
    assert [bill(each, "2026-03-01").total for each in (account, other)] == [-300, 300]


def test_a_negotiated_price_replaces_the_tariffs_from_its_date_for_that_customer_alone():
    account = under(MINUTES)
    other = business.account("own", number="A-200", cic="0702")
    load_tables(
        contracts="account,rate,amount,start,contract,negotiated\nA-100,switching,0.004,2026-01-16,MSA-7,yes"
    )
    import_traffic(
        *(traffic(on, 1000, cic=cic) for on in ("2026-01-15", "2026-01-16") for cic in ("0701", "0702"))
    )
    invoice = bill(account, "2026-02-01")
    assert (invoice.total, bill(other, "2026-02-01").total) == (14, 20)
    line = invoice.lines.get(amount=4)
    assert "negotiated" in line.description.lower()
    assert "MSA-7" in f"{line.description} {line.citation}"


@pytest.mark.parametrize(
    ("values", "owed", "charged"),
    [
        ("", 1000, "22.50"),  # 45 days over 30, at 1.5%
        (", months: each month begun", 1000, "30.00"),
        (', months: "each month begun, compounded"', 1000, "30.23"),  # 1.015 squared
        (", months: compounded monthly", 1000, "22.61"),  # 15.00, and half a month on 1,015
        (", minimum: 5", 100, "5.00"),
    ],
)
def test_a_late_charge_by_the_month(values, owed, charged):
    late = f"{{rate: late, basis: percent a month, legal_maximum: false{values}}}"
    account = under("late,percent,month,1.5,", terms=f'- {{kind: late-charge, sheet: "1", values: {late}}}')
    assert billed(account, "2026-02-01", owed).due_date == day("2026-03-03")
    run_through(account, "2026-03-01")
    pay(account, "2026-04-17", owed)
    invoices = run_through(account, "2026-05-01")
    of_first_bill = [
        line.amount
        for invoice in invoices
        for line in invoice.lines.filter(section="late_charges", description__contains="2026-02-01")
    ]
    assert sum(of_first_bill) == Decimal(charged)
