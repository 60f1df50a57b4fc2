"""A row costs the same however many came before it. SQLite counts its own steps, so nothing is timed."""

from datetime import date, timedelta
from itertools import pairwise

import pytest
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext

from accesstariff.core.tables.loading import known_tables, tables_load
from billing.bank.services.files import remittance_import
from billing.receivables.selectors.ledger import payments
from carriers.tariffs.models import Tariff
from tests.support import business
from tests.support.calls import saved
from tests.support.costs import assert_grows_linearly, calls_made, steps_counted
from tests.support.receivables import load

pytestmark = pytest.mark.skipif(connection.vendor != "sqlite", reason="counts SQLite's steps")

ROWS = 12
# A row of each table. All are of one account, office or carrier, where the table has one.
TABLES = {
    "carriers": "carrier,name,state\nC{n},Company {n},ID",
    "offices": "office,carrier,state,time_zone\nCMBRID{n:02}DS0,WEISER,ID,America/Boise",
    "customers": "customer,address\nBuyer {n},1 Main St",
    "routes": "office,route,start,from,to,trunk_groups,miles\n"
    "CMBRIDAADS0,R{n},2026-01-01,CMBRIDAADS0,BOISIDAA01T,T{n},5",
    "rates": "tariff,rate,amount,effective,name,kind,unit\npool,r{n},1.00,2020-01-01,Rate {n},monthly,each",
    "accounts": "account,carrier,customer,cic,tariff,bill_day,start\nB{n},WEISER,Elm,{n},ctc,1,2026-01-01",
    "factors": "account,kind,applies_to,percent,received\nA-100,piu,all,{n},{day}",
    "services": "account,circuit,rate,quantity,start\nA-100,C{n},ct-voice-2w-monthly,1,{day}",
    "contracts": "account,contract,rate,amount,start,circuit,negotiated\n"
    "A-100,K,ct-voice-2w-monthly,30,{day},C{n},yes",
    "trunk_groups": "account,circuit,feature_group,trunks,start\nA-100,C{n},D,24,{day}",
    "charges": "account,date,rate,quantity\nA-100,{day},ct-voice-2w-install,1",
    "monthly_counts": "account,date,rate,quantity\nK-100,{month},picc,1",
    "npa_report": "npa_id,use,assigned,location,country\n2{n},G,yes,GU,US",
    "exchanges": "npa,nxx,state\n208,2{n},ID",
    "local_calling": "carrier,rate_center,local_to,start,end\nWEISER,WEISER,MIDVALE,{day},{day}",
    "usage_summaries": "account,office,date,traffic,minutes\nA-100,CMBRIDAADS0,{day},O,5",
    "tandem_counts": "account,tandem,date,traffic,minutes\nA-100,BOISIDAA01T,{day},O,5",
    "office_shares": "office,tandem,basis,effective,own,whole\n"
    "CMBRIDAADS0,BOISIDAA01T,subscriber lines,{day},1,2",
    "unmeasured_lines": "account,circuit,office,feature_group,quantity,calling,start\n"
    "A-100,C{n},CMBRIDAADS0,A,1,two-way,{day}",
    "traffic_studies": "office,feature_group,effective,completion_ratio,minutes_per_attempt\n"
    "CMBRIDAADS0,C,{day},0.7,0.4",
    "resale_reports": "account,bill_date,received,outward,inward\nA-100,{month},{month},5,5",
    "meet_points": "account,office,company,circuit,method,start\n"
    "A-100,CMBRIDAADS0,Co {n},C{n},separate,{day}",
    "opening_items": "account,kind,date,amount,reference,due\nA-100,invoice,2019-12-01,5,N{n},2019-12-31",
    "payments": "account,received,amount,check,payment_id\nA-100,{day},5,{n},P{n}",
    "disputes": "invoice,claim,received,amount\nOLD,C{n},{day},5",
    "taxes": "account,name,percent,effective\nA-100,Tax {n},1,{day}",
    "old_totals": "account,bill_date,total\nA-100,{month},5",
    "old_lines": "account,bill_date,rate,amount\nA-100,{month},ct-voice-2w-monthly,5",
    "account_codes": "ledger_account,code\ncash,100",
}


ROUTE = "office,from,to,miles,route,start,end,overflow_percent\nCMBRIDAADS0,CMBRIDAADS0,BOISIDAA01T,5,"
# Other ways in which a table's rows may be akin. Most are the history of one thing.
AKIN = {
    "carriers changed": "carrier,name,state,pvu,effective\nWEISER,Weiser,ID,{n},{day}",
    "offices moved": "office,carrier,state,time_zone,v,h,effective\n"
    "CMBRIDAADS0,WEISER,ID,America/Boise,{n},5,{day}",
    "routes in turn": ROUTE + "R,{day},{day},",
    "routes for overflow": ROUTE + "R,{day},{day},10",
    "rates of one code": "tariff,rate,amount,effective\nsprint-fcc,local-switching-direct-orig,0.00{n},{day}",
    "accounts changed": "account,carrier,customer,cic,tariff,bill_day,start,effective\n"
    "A-100,WEISER,Elm,,ctc,1,2020-01-01,{day}",
    "services in turn": "account,circuit,rate,quantity,start,end\nA-100,C,ct-voice-2w-monthly,1,{day},{day}",
    "trunk_groups in turn": "account,circuit,feature_group,trunks,start,end\nA-100,C,D,24,{day},{day}",
    "trunk_groups told apart": "account,circuit,feature_group,trunks,start,recorded_as\n"
    "A-100,C{n},A,24,{day},T{n}",
    "unmeasured_lines in turn": "account,circuit,office,feature_group,quantity,calling,start,end\n"
    "A-100,C,CMBRIDAADS0,A,1,two-way,{day},{day}",
    "meet_points in turn": "account,office,company,circuit,method,start,end\n"
    "A-100,CMBRIDAADS0,Co,C,separate,{day},{day}",
    "opening_items of credit": "account,kind,date,amount\nA-100,credit,2019-03-{n},5",
    "opening_items in dispute": "account,kind,date,amount,reference\nA-100,dispute,{day},5,OLD",
}


@pytest.fixture
def account(db):
    business.tariff("sprint")
    business.office()
    business.office("BOISIDAA01T")
    account = business.account("ctc", start="2020-01-01")
    load(
        "opening_items",
        "account,kind,date,amount,reference,due\nA-100,invoice,2020-01-01,9000,OLD,2020-02-01",
    )
    load("exchanges", "npa,nxx,state,rate_center\n208,549,ID,WEISER\n208,355,ID,MIDVALE")
    return account


def test_every_table_has_a_case():
    assert TABLES.keys() == known_tables().keys()


@pytest.mark.parametrize("case", TABLES | AKIN)
def test_a_late_row_costs_what_an_early_one_does(account, case):
    name = case.split()[0]
    if name == "monthly_counts":
        business.account("keystone", "K-100", start="2020-01-01", cic="0702")
    if name == "rates":
        Tariff.objects.create(code="pool", name="Pool", is_referenced=True, is_interstate=True)
    header, row = (TABLES | AKIN)[case].split("\n")
    rows = [
        row.format(n=10 + n, day=date(2020, 2, 1) + timedelta(n), month=date(2021 + n // 12, 1 + n % 12, 1))
        for n in range(ROWS)
    ]
    work = []  # so far, before each row
    with steps_counted() as steps, CaptureQueriesContext(connection) as queries:
        table = saved("\n".join([header, *rows]), f"{name}.csv")
        tables_load([table], progress=lambda _: work.append((len(queries), steps())))
    costs = [(after[0] - before[0], after[1] - before[1]) for before, after in pairwise(work)]
    assert costs[-1][0] == costs[3][0]
    assert costs[-1][1] <= costs[3][1] or case == "rates of one code"  # The database sorts its prices.


@pytest.mark.parametrize(
    ("row", "is_new"),
    [
        ("{day},5,{file}{n},OLD", True),
        ("2020-03-01,5,{file}{n},", True),
        ("2020-03-01,5,,note {n}", False),
        ("2020-03-01,5,,note {file}{n}", True),
        ("2020-03-01,5,{in_second},note {file}{n}", True),
        ("2020-03-01,5,{file}{pair},part {n}", True),
    ],
    ids=["a day each", "equal checks", "the same again", "no numbers", "numbers in one", "checks in parts"],
)
def test_twice_the_payments_of_one_account_take_twice_the_calls(account, row, is_new):
    def rows(file, size):
        for n in range(1000, 1000 + size):
            numbers = {"n": n, "pair": n // 2, "in_second": n if file == 2 else ""}
            yield "A-100," + row.format(file=file, day=date(2017, 6, 1) + timedelta(n), **numbers)

    def calls_for(size):
        first, second = (
            "\n".join(["account,received,amount,check,reference", *rows(file, size)]) for file in (1, 2)
        )
        with transaction.atomic():
            load("payments", first)
            calls = calls_made(lambda: load("payments", second))
            assert payments().count() == size * (2 if is_new else 1)
            transaction.set_rollback(True)
        return calls

    assert_grows_linearly(calls_for, step=20)


@pytest.mark.parametrize("name", ["opening_items", "payments", "disputes"])
def test_a_ledger_is_settled_once_for_a_table(account, name):
    header, row = TABLES[name].split("\n")
    rows = [row.format(n=n, day="2020-03-01") for n in range(1, 5)]
    with CaptureQueriesContext(connection) as queries:
        load(name, "\n".join([header, *rows]))
    assert sum('INSERT INTO "receivables_openitem"' in query["sql"] for query in queries) == 1


def test_a_bank_credit_is_spread_by_what_the_credits_before_it_left(account):
    bills = (f"A-100,invoice,2019-12-01,50,WEISER-00090{n},2020-01-01" for n in (0, 1))
    load("opening_items", "\n".join(["account,kind,date,amount,reference,due", *bills]))
    checks = (
        "received,amount,check,invoice\n"
        "2020-03-01,30,101,WEISER-000900\n"
        "2020-03-02,60,102,WEISER-000900 WEISER-000901"
    )
    remittance_import(paths=[saved(checks, "lockbox.csv")])
    parts = payments().filter(check_number="102").order_by("pk")
    assert [part.amount for part in parts] == [20, 40]
