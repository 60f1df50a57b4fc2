from datetime import date

import pytest
from django.core.management import CommandError

from tests.support.business import command
from tests.support.orders import Story

pytestmark = [pytest.mark.django_db, pytest.mark.usefixtures("starters")]

CHARGES = "account,date,rate,quantity,reference\n"
CONTRACTS = "account,contract,rate,amount,start\n"


def load(tmp_path, **tables):
    for name, text in tables.items():
        (tmp_path / f"{name}.csv").write_text(text)
    return command("load", tmp_path)["tables"]


def test_charges_and_contracts_load_once_and_reach_the_bill(tmp_path):
    story = Story("united", "2026-03-01")
    tables = {
        "contracts": CONTRACTS + "A-100,K-9,performance-data,$12.50,2026-01-01\n",
        "charges": CHARGES
        + 'A-100,2026-03-31,lidb-query,"1,000",\nA-100,3/9/2026,performance-data,2,a\n'
        + "A-100,2026-03-09,performance-data,2,b\n",
    }
    load(tmp_path, **tables)
    assert load(tmp_path, **tables)["charges"] == {"added": 0, "changed": 0, "skipped": 3}
    story.bill(date(2026, 4, 1), amounts="36.60 25.00 25.00")


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("charges", CHARGES + "A-100,2026-03-09,nothing,1,", "row 2.*rate.*has no rate “nothing”"),
        ("charges", CHARGES + "A-100,2026-03-09,ef-ds1,1,", "row 2.*rate.*is monthly"),
        ("charges", CHARGES + "A-100,2026-03-09,pic-change,-1,", "row 2.*quantity"),
        ("charges", CHARGES + "A-100,2026-02-09,pic-change,1,", "row 2.*date.*starts on 2026-03-01"),
        ("contracts", CONTRACTS + "A-100,K,ef-ds1,1,2026-01-01", "row 2.*rate.*not priced case by case"),
        (
            "services",
            "account,circuit,rate,quantity,start,miles\nA-100,C,dtt-ds1-0-8-mile,1,2026-03-01,9",
            "row 2.*miles.*not the band for 9 miles",
        ),
    ],
)
def test_a_bad_row_is_refused_by_place_and_cause(tmp_path, name, text, cause):
    Story("united", "2026-03-01")
    with pytest.raises(CommandError, match=cause):
        load(tmp_path, **{name: text})
