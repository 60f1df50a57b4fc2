"""Interstate tariffs beside a state tariff, alone, concurred in, and promoted from a companion. Rule 22."""

from datetime import datetime
from decimal import Decimal

import pytest

from accesstariff.core.values.errors import Refusal
from billing.invoices.printing.layout import lay_out
from billing.runs.services import account_bill
from carriers.tariffs.models import Rate, Tariff
from carriers.tariffs.services import companion_promote, concurred_rate_enter
from tests.support import business
from tests.support.billing import bill, import_traffic, load_tables, traffic
from tests.support.business import day
from tests.support.factors import report
from tests.support.folders import amounts, installed
from tests.support.orders import Story

pytestmark = pytest.mark.usefixtures("db", "no_pdfs")

STATE = """switching,usage,minute,0.10,minutes
port,monthly,port,100,
installation,nonrecurring,order,300,"""
FEDERAL = """end-office,usage,minute,0.01,minutes originating
transport,usage,minute,0.002,minutes
port,monthly,port,50,
trunk-port,monthly,port,70,
line,monthly,termination,300,special-access minimum-3
installation,nonrecurring,order,100,"""
CREDIT = """- kind: outage
  sheet: "1"
  values: {}
"""
SERVICES = "account,circuit,rate,quantity,start,certified_interstate,interstate_rate\n"


@pytest.fixture
def federal():
    installed("state", STATE)
    business.office()
    return installed("federal", FEDERAL, interstate=True)


def test_each_tariff_prices_its_share_and_the_bill_shows_both_subtotals(federal):
    account = business.account("state", piu=30, interstate_tariff=federal)
    load_tables(
        services=f"{SERVICES}A-100,P1,port,1,2025-10-01,no,\nA-100,P2,port,1,2025-10-01,no,trunk-port\n"
        "A-100,L1,line,1,2025-10-01,yes,",
        charges="account,date,rate,quantity\nA-100,2026-01-20,installation,1",
    )
    import_traffic(traffic("2026-01-13", 1000), traffic("2026-01-13", 2000, kind="terminating"))
    invoice = bill(account, "2026-02-01")
    assert amounts(invoice) == {
        "switching": "210.00",
        "end-office*": "3.00",
        "transport*": "1.80",
        "port": "140.00",
        "port*": "15.00",
        "trunk-port*": "21.00",
        "line*": "300.00",
        "installation": "210.00",
        "installation*": "30.00",
    }
    assert {row[0]: str(row[-1]) for row in lay_out(invoice).subtotals} == {
        "Intrastate": "560.00",
        "Interstate": "370.80",
    }


def test_without_one_the_interstate_share_is_shown_as_not_charged(federal):
    account = business.account("state", piu=30)
    load_tables(services=f"{SERVICES}A-100,P1,port,1,2025-10-01,no,")
    invoice = bill(account, "2026-02-01")
    assert amounts(invoice) == {"port": "70.00"}
    assert "not charged" in str(lay_out(invoice)).lower()


def test_voip_minutes_take_the_interstate_tariffs_rates(federal):
    installed("voip", STATE, terms='- {kind: pvu, sheet: "1", values: {directions: [terminating]}}')
    account = business.account("voip", interstate_tariff=federal)
    report(account, 40, "2026-01-05", kind="pvu")
    import_traffic(traffic("2026-01-13", 1000, kind="terminating"))
    assert amounts(bill(account, "2026-02-01")) == {"switching": "60.00", "transport*": "0.80"}


def test_a_share_that_the_interstate_tariff_has_no_rate_for_holds_the_bill(federal):
    bare = installed("bare", "transport,usage,minute,0.002,minutes", interstate=True)
    account = business.account("state", piu=30)
    load_tables(services=f"{SERVICES}A-100,P1,port,1,2025-10-01,no,")
    account.interstate_tariff = bare
    account.save()
    assert "port" in account_bill(account=account, day=day("2026-02-01")).reason


def test_an_account_can_have_an_interstate_tariff_alone(federal):
    account = business.account("federal", piu=30)
    load_tables(services=f"{SERVICES}A-100,L1,line,1,2025-10-01,yes,")
    import_traffic(traffic("2026-01-13", 1000))
    assert amounts(bill(account, "2026-02-01")) == {
        "end-office*": "3.00",
        "transport*": "0.60",
        "line*": "300.00",
    }


def test_an_interstate_circuit_is_ordered_and_keeps_its_own_tariffs_minimum_period(federal):
    story = Story("state", "2026-01-01", piu=30, interstate_tariff=federal)
    dates = {"received_date": day("2026-01-05"), "service_date": day("2026-02-01")}
    story.order([{"code": "line"}], kind="install", is_interstate=True, complete=True, **dates)
    story.bill(day("2026-02-01"), issue=True, total="300.00")
    dates = {"received_date": day("2026-02-10"), "service_date": day("2026-02-28")}
    story.order(kind="disconnect", complete=True, **dates)
    story.bill(day("2026-03-01"), total="600.00")  # the two months that are left of three


def test_an_outage_of_an_interstate_circuit_is_credited_under_the_interstate_tariff(federal):
    credited = installed("credited", FEDERAL, interstate=True, terms=CREDIT)
    story = Story("state", "2026-01-01", piu=30, interstate_tariff=credited)
    load_tables(services=f"{SERVICES}A-100,C1,line,1,2025-10-01,yes,")
    story.outage(datetime(2026, 1, 5, 8), datetime(2026, 1, 8, 8))
    story.bill(day("2026-02-01"), amounts="300.00 -30.00")  # three days of thirty


def test_a_company_that_concurs_keeps_only_its_rates_and_its_band(federal):
    neca = Tariff.objects.create(
        code="neca", name="NECA No. 5", is_interstate=True, is_referenced=True, rate_band="7"
    )
    for amount, effective in (("0.02", "2025-07-01"), ("0.03", "2026-01-16")):
        rate = Rate(
            code="ls", name="Local switching", kind="usage", applies="minutes", amount=Decimal(amount)
        )
        concurred_rate_enter(tariff=neca, rate=rate, effective_date=day(effective), source="Page 17-11")
    account = business.account("state", piu=50, interstate_tariff=neca)
    import_traffic(traffic("2026-01-15", 1000), traffic("2026-01-16", 1000))
    invoice = bill(account, "2026-02-01")
    assert amounts(invoice) == {"switching": "100.00", "ls*": "25.00"}
    assert all("rate band 7" in line.description for line in invoice.lines.filter(rate_code="ls"))


def test_a_promoted_companion_bills_what_it_did_before():
    business.office()
    account = business.account("sprint", piu=40, bills_interstate=True)
    business.federal_rates("sprint", {"local-switching-direct-orig": "0.01"})
    import_traffic(traffic("2026-01-13", 1000), traffic("2026-02-10", 1000), traffic("2026-03-10", 1000))
    before = bill(account, "2026-02-01").usage
    companion = account.tariff.federal
    companion_promote(tariff=companion)
    assert bill(account, "2026-03-01").usage == before
    account.interstate_tariff = Tariff.objects.get(pk=companion.pk)
    account.save()
    invoice = bill(account, "2026-04-01")
    assert (invoice.usage, amounts(invoice)["local-switching-direct-orig*"]) == (before, "4.00")
    with pytest.raises(Refusal, match="nothing to promote"):
        companion_promote(tariff=companion)
