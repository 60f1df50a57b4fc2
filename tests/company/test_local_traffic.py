"""Local and wireless traffic, and calls that exchanges place. The figures follow billing rules 27 and 28."""

import pytest

from accesstariff.core.values.errors import Refusal
from billing.runs.selectors.review import reviews_of
from billing.runs.services import account_bill
from billing.usage.models import Exchange
from billing.usage.selectors import suspended
from carriers.accounts.models import AccountOcn
from tests.support import business
from tests.support.billing import bill, import_traffic, load_tables, traffic
from tests.support.business import day
from tests.support.factors import report
from tests.support.folders import amounts, installed
from tests.support.receivables import load

pytestmark = pytest.mark.usefixtures("db", "no_pdfs")

RATES = "access,usage,minute,0.10,minutes\nreciprocal,usage,minute,0.01,minutes terminating local"
EXCHANGES = """npa,nxx,state,ocn,lata,mta,rate_center
208,555,ID,990Z,652,36,Cambridge
208,556,ID,990Z,652,36,Midvale
208,557,ID,553A,652,36,Council
208,558,ID,990Z,960,42,Moscow
"""
NANPA = (
    "State\tNPA-NXX\tOCN\tCompany\tRateCenter\tEffectiveDate\tUse\tAssignDate\tInitial/Growth\n"
    'ID\t208-555\t990Z\t"WEISER TELEPHONE, INC."\tCAMBRIDGE \t \tAS\t \tI\n'
    "ID\t208-557\t553A\tLAUREL WIRELESS\tCOUNCIL\t03/14/2019\tAS\t01/07/2019\tG\n"
    "ID\t208-911\t \t \t \t \tUA\t \t \n"
)


def under(rates=RATES, **fields):
    installed("own", rates)
    business.office()
    return business.account("own", **fields)


def inward(minutes, calling="", **options):
    return traffic("2026-01-13", minutes, kind="terminating", calling=calling, **options)


def test_a_cic_finds_its_account_before_an_ocn_does():
    account = under()
    wireless = business.account("own", number="A-200", cic="0702")
    AccountOcn.objects.create(account=wireless, ocn="553A")
    import_traffic(inward(100, ocn="553A"), inward(30, cic="", ocn="553a"))
    assert [bill(each, "2026-02-01").total for each in (account, wireless)] == [10, 3]


def test_a_call_of_an_unknown_ocn_is_suspended_until_an_account_has_it():
    account = under()
    import_traffic(inward(30, cic="", ocn="553A"))
    assert "553A" in str(list(suspended().values()))
    load_tables(
        accounts="account,carrier,customer,cic,ocn,tariff,bill_day,start\n"
        "A-100,WEISER,Juniper Long Distance,0701,553A,own,1,2026-01-01"
    )
    assert bill(account, "2026-02-01").total == 3


@pytest.mark.parametrize(("kind", "percent", "local"), [("plu", 80, "8.00"), ("intermta", 20, "16.00")])
def test_local_minutes_take_only_local_rates_which_take_no_others(kind, percent, local):
    """A PLU is a share of in-state minutes. An MTA crosses state lines, so its share is of all minutes."""
    account = under(piu=50)
    report(account, percent, "2026-01-05", kind=kind)
    import_traffic(inward(2000))
    assert amounts(bill(account, "2026-02-01")) == {"reciprocal": local, "access": "20.00"}


def test_without_a_factor_nothing_is_local():
    account = under()
    load_tables(exchanges=EXCHANGES)
    import_traffic(inward(100, "2085550199"))
    assert amounts(bill(account, "2026-02-01")) == {"access": "10.00"}


def test_local_minutes_hold_a_bill_whose_tariff_has_no_local_rate():
    account = under("access,usage,minute,0.10,minutes")
    report(account, 80, "2026-01-05", kind="plu")
    import_traffic(inward(100))
    assert "local" in account_bill(account=account, day=day("2026-02-01")).reason


@pytest.mark.parametrize(
    ("way", "expected"),
    [
        ("area", {"reciprocal": "3.00", "access": "120.00"}),
        ("mta", {"reciprocal": "7.00", "access": "80.00"}),
    ],
)
@pytest.mark.parametrize("calls_first", [True, False])
def test_exchanges_tell_local_calls_whenever_they_are_loaded(way, expected, calls_first):
    account = under(local_calls=way)
    calls = [inward(100 * 2**at, f"208{555 + at}0199") for at in range(4)]
    if calls_first:
        import_traffic(*calls)
    load_tables(exchanges=EXCHANGES, local_calling="carrier,rate_center,local_to\nWEISER,midvale,Cambridge")
    if not calls_first:
        import_traffic(*calls)
    assert amounts(bill(account, "2026-02-01")) == expected


def test_the_plu_splits_only_the_calls_that_exchanges_cannot_place():
    account = under(local_calls="area")
    report(account, 50, "2026-01-05", kind="plu")
    load_tables(exchanges=EXCHANGES)
    import_traffic(inward(100, "2085550199"), inward(200, "2085580199"), inward(400, "2085590199"))
    assert amounts(bill(account, "2026-02-01")) == {"reciprocal": "3.00", "access": "40.00"}


def test_a_draft_is_flagged_if_exchanges_place_too_few_of_its_calls():
    account = under(local_calls="area")
    other = business.account("own", number="A-200", cic="0702", local_calls="area")
    load_tables(exchanges=EXCHANGES)
    import_traffic(inward(180, "2085550199"), inward(60, "2085590199"), inward(60, "2085550199", cic="0702"))
    drafts = [bill(each, "2026-02-01", issue=False) for each in (account, other)]
    details = [
        [flag.detail for flag in review.flags if flag.label == "Calls not placed"]
        for review in reviews_of(drafts).values()
    ]
    assert "whether 1 of its 4 calls are local" in details[0][0]
    assert details[1] == []


def test_a_call_is_intralata_by_its_numbers_and_its_routing_number_comes_first():
    account = under("near,usage,minute,0.01,minutes intralata\nfar,usage,minute,0.10,minutes interlata")
    load_tables(exchanges=EXCHANGES)
    import_traffic(
        traffic("2026-01-13", 100, called="2085560100"),
        traffic("2026-01-13", 200, called="2085580100"),
        traffic("2026-01-13", 400, called="2085580100", called_lrn="2085570000"),
    )
    assert amounts(bill(account, "2026-02-01")) == {"near": "5.00", "far": "20.00"}


def test_a_call_with_no_code_finds_its_ocn_by_its_exchange():
    account = under()
    AccountOcn.objects.create(account=account, ocn="553A")
    load_tables(exchanges=EXCHANGES)
    import_traffic(
        inward(30, "2085570199", cic=""), inward(50, "2125550199", cic="", calling_lrn="2085570000")
    )
    assert bill(account, "2026-02-01").total == 8


def test_nanpas_file_loads_as_published_and_keeps_the_lata_that_we_had():
    load_tables(exchanges="npa,nxx,state,lata\n208.0,555.0,ID,652.0")
    assert load("exchanges", NANPA).startswith("1 added, 1 changed")
    assert list(Exchange.objects.values_list("nxx", "ocn", "lata", "rate_center", "effective_date")) == [
        (555, "990Z", "652", "CAMBRIDGE", None),
        (557, "553A", "", "COUNCIL", day("2019-03-14")),
    ]
    assert load("exchanges", NANPA).startswith("0 added, 0 changed")


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("208,55,ID,,,,", "row 6, column nxx: “55” is not three digits"),
        ("208,559,ID,,,52,", "row 6, column mta: “52” is not the number of an MTA"),
        ("208,555,ID,553A,652,36,Cambridge", "row 6"),
    ],
)
def test_a_bad_exchange_is_refused_and_none_is_loaded(row, cause):
    with pytest.raises(Refusal, match=cause):
        load_tables(exchanges=EXCHANGES + row)
    assert not Exchange.objects.exists()


def test_a_misspelled_rate_center_is_refused():
    under()
    with pytest.raises(Refusal, match="column local_to: No exchange of ID has the rate center MIDVAIL"):
        load_tables(
            exchanges=EXCHANGES, local_calling="carrier,rate_center,local_to\nWEISER,Cambridge,Midvail"
        )
