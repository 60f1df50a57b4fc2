"""Routes of several segments, chosen by trunk group or by customer."""

import pytest

from accesstariff.core.values.errors import Refusal
from billing.runs.services import account_bill
from carriers.directory.models import Customer
from tests.support import business
from tests.support.billing import bill, import_traffic, load_tables, traffic
from tests.support.business import day
from tests.support.folders import amounts, installed

pytestmark = pytest.mark.usefixtures("db", "no_pdfs")

RATES = """facility,usage,minute,0.001,minutes tandem per-mile meet-point to-tandem
umbilical,usage,minute,0.002,minutes per-mile meet-point host-remote
termination,usage,minute,0.01,minutes tandem per-end"""
HEADER = "office,route,start,end,calls,trunk_groups,customer,from,to,segment,miles,owner,billing_percent"


@pytest.fixture
def account():
    """Its office is 10 miles from its own tandem, Boise. Another company has a second tandem, at Nampa."""
    installed("own", RATES)
    business.office(tandem=business.office("BOISIDAA01T", v=7030, h=7810))
    business.office("WESRIDAADS0", v=None, h=None)
    business.office("NAMPIDAA01T", owner=business.carrier("CANYON"))
    return business.account("own")


def routes(*rows):
    load_tables(routes="\n".join([HEADER, *(f"CMBRIDAADS0,{row}" for row in rows)]))


def by_tandem(minutes, on="2026-01-13", **options):
    return traffic(on, minutes, route="tandem", **options)


def test_each_segment_has_its_own_miles_ends_and_billing_percentage(account):
    routes(
        "by host,2026-01-01,,tandem,,,CMBRIDAADS0,WESRIDAADS0,host-remote,16,,100",
        "by host,2026-01-01,,tandem,,,WESRIDAADS0,NAMPIDAA01T,to-tandem,50,,40",
    )
    import_traffic(by_tandem(1000))
    # Three of the four ends are the carrier's own.
    expected = {"umbilical": "32.00", "facility": "20.00", "termination": "30.00"}
    assert amounts(bill(account, "2026-02-01")) == expected


@pytest.mark.parametrize("calls_first", [True, False])
def test_a_trunk_groups_route_comes_before_a_customers_and_that_before_the_offices_tandem(
    account, calls_first
):
    other = business.account("own", number="A-200", cic="0702")
    other.customer = Customer.objects.create(name="Basalt Networks")
    other.save()
    calls = [
        by_tandem(100, cic=cic, trunk_group=trunk) for cic in ("0701", "0702") for trunk in ("TG-7", "TG-8")
    ]
    if calls_first:
        import_traffic(*calls)
    routes(
        "trunk,2026-01-01,,tandem,tg-7,,CMBRIDAADS0,NAMPIDAA01T,to-tandem,1000,,100",
        "customer,2026-01-01,,tandem,,Juniper Long Distance,CMBRIDAADS0,NAMPIDAA01T,to-tandem,100,,100",
    )
    if not calls_first:
        import_traffic(*calls)
    assert [amounts(bill(each, "2026-02-01"))["facility"] for each in (account, other)] == [
        "110.00",
        "101.00",
    ]


def test_a_route_prices_only_its_own_days(account):
    routes("detour,2026-01-14,2026-01-14,tandem,,,CMBRIDAADS0,NAMPIDAA01T,to-tandem,500,,100")
    import_traffic(*(by_tandem(100, f"2026-01-{each}") for each in (13, 14, 15)))
    assert amounts(bill(account, "2026-02-01"))["facility"] == "52.00"


def test_of_another_companys_segment_we_bill_the_rest(account):
    routes("shared,2026-01-01,,tandem,,,CMBRIDAADS0,NAMPIDAA01T,to-tandem,100,CANYON,70")
    import_traffic(by_tandem(1000))
    assert amounts(bill(account, "2026-02-01"))["facility"] == "30.00"


def test_a_segment_with_no_miles_and_no_coordinates_holds_the_bill(account):
    routes("by host,2026-01-01,,tandem,,,CMBRIDAADS0,WESRIDAADS0,host-remote,,,100")
    import_traffic(by_tandem(1000))
    assert "WESRIDAADS0" in account_bill(account=account, day=day("2026-02-01")).reason


def test_two_routes_for_the_same_calls_are_refused(account):
    with pytest.raises(Refusal, match=r"row 3.*The route “one” carries the same calls"):
        routes(
            "one,2026-01-01,,tandem,,,CMBRIDAADS0,NAMPIDAA01T,,5,,",
            "two,2026-01-20,,both,,,CMBRIDAADS0,BOISIDAA01T,,5,,",
        )


def test_under_united_a_remote_pays_transmission_on_each_segment_and_direct_calls_only_to_the_host():
    """Sections 6.7.1 and 6.7.11, at the prices of sheet 6-133. Each segment has its own mileage band."""
    business.office("WESRIDAADS0", tandem=business.office("BOISIDAA01T"))
    business.office()
    account = business.account("united")
    routes(
        "by host,2026-01-01,,both,,,CMBRIDAADS0,WESRIDAADS0,host-remote,6,,100",
        "by host,2026-01-01,,both,,,WESRIDAADS0,BOISIDAA01T,to-tandem,30,,100",
    )
    import_traffic(by_tandem(10_000), traffic("2026-01-13", 20_000))
    charged = amounts(bill(account, "2026-02-01"))
    assert {code: amount for code, amount in charged.items() if code.startswith(("tst", "tandem"))} == {
        "tst-0-8-mile": "3.60",  # 30,000 x 6 x 0.000020
        "tst-0-8-fixed": "11.94",  # 30,000 x 2 x 0.000199
        "tst-25-50-mile": "6.90",  # 10,000 x 30 x 0.000023
        "tst-25-50-fixed": "5.26",  # 10,000 x 2 x 0.000263
        "tandem-switching": "33.06",  # 10,000 x 0.003306
    }
