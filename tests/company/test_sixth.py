"""A competitive carrier's two tariffs, with no code of their own: the worked case, and others like it."""

import json
import math
from collections import Counter
from decimal import Decimal
from fractions import Fraction
from random import Random

import pytest

from tests.support import business, shared
from tests.support.billing import bill, import_traffic, load_tables, traffic
from tests.support.business import command
from tests.support.folders import amounts, installed

pytestmark = pytest.mark.usefixtures("db", "no_pdfs")

OFFICES = {"CMBRIDAADS0": "east", "MDVLIDAADS0": "west", "CNCLIDAADS0": "west"}


def test_the_sixth_business_comes_out_to_the_cent():
    case = shared("sixth")
    command("add_tariff", case / "keystone-interstate", case / "keystone")
    command("load", case / "tables")
    command("import_usage", case / "calls.csv")
    printed = command("bill", "--date", "2026-02-01", "--issue")["invoices"]
    expected = json.loads((case / "expected.json").read_text())["invoices"]
    assert [{key: each[key] for key in expected[0]} for each in printed] == expected
    assert command("verify")["problems"] == []


def cents(dollars):
    return Decimal(math.floor(dollars * 100 + Fraction(1, 2))) / 100


@pytest.mark.parametrize("seed", range(6))
def test_a_tariff_drawn_like_it_bills_what_the_rules_give(seed):
    """The figures are worked out here from rules 22 to 27, one line for each office and rate."""
    draw = Random(seed)
    names = "east west set-up information first rest local switching* transport*".split()
    price = {name: Decimal(draw.randint(5, 2500)) / 100_000 for name in names}
    price |= {name: Decimal(draw.randint(5000, 40000)) / 100 for name in ("port", "port*", "line*")}
    edge = draw.choice([300, 900, 50_000])
    many = draw.choice([100, 1000])
    piu = draw.choice([0, 15, 30, 65])
    plu = draw.choice([0, 0, 40, 85])
    ports = draw.randint(1, 5)
    installed(
        "state",
        f"""east,usage,minute,{price["east"]},minutes originating zone-east
        west,usage,minute,{price["west"]},minutes originating zone-west
        set-up,usage,call,{price["set-up"]},calls originating
        information,usage,{many} minutes,{price["information"]},minutes originating per-{many}
        first,usage,minute,{price["first"]},minutes terminating tier-0-{edge}
        rest,usage,minute,{price["rest"]},minutes terminating tier-over-{edge}
        local,usage,minute,{price["local"]},minutes local
        port,monthly,port,{price["port"]},""",
    )
    federal = installed(
        "federal",
        f"""switching,usage,minute,{price["switching*"]},minutes originating
        transport,usage,minute,{price["transport*"]},minutes
        port,monthly,port,{price["port*"]},
        line,monthly,termination,{price["line*"]},special-access""",
        interstate=True,
    )
    account = business.account("state", piu=piu, interstate_tariff=federal)
    load_tables(
        factors=f"account,kind,applies_to,percent,received\nA-100,plu,all,{plu},2026-01-05",
        services="account,circuit,rate,quantity,start,certified_interstate\n"
        f"A-100,P,port,{ports},2025-10-01,no\nA-100,L,line,1,2025-10-01,yes",
    )
    interstate = Fraction(piu, 100)
    local = (1 - interstate) * Fraction(plu, 100)
    toll = 1 - interstate - local
    lines = [("port", ports * (1 - interstate)), ("port*", ports * interstate), ("line*", 1)]
    batches = []
    tiered = 0
    for clli, zone in OFFICES.items():
        business.office(clli, zone=zone)
        calls = draw.randint(20, 60)
        out, back = draw.randint(1, 1200), draw.randint(1, 1200)
        batches.append(traffic("2026-01-13", out, calls=calls, office=clli))
        batches.append(traffic("2026-01-14", back, kind="terminating", office=clli))
        answered = math.ceil(out / 60)  # `traffic` makes calls of an hour, and then unanswered ones
        lines += [(zone, out * toll), ("set-up", answered * toll), ("information", out * toll / many)]
        lines += [("local", out * local), ("local", back * local)]
        lines += [("switching*", out * interstate)]
        lines += [("transport*", out * interstate), ("transport*", back * interstate)]
        tiered += back * toll
    lines += [("first", min(tiered, edge)), ("rest", max(tiered - edge, 0))]
    expected = Counter()
    for name, quantity in lines:
        expected[name] += cents(quantity * Fraction(price[name]))
    import_traffic(*batches)

    assert amounts(bill(account, "2026-02-01")) == {name: f"{each:.2f}" for name, each in (+expected).items()}
