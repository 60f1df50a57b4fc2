"""Upgrading alone changes no bill. `mistakes.py` tells what was done to this home under release 0.2."""

import json
from decimal import Decimal

import pytest

from billing.corrections.services import upgrading
from billing.rating.corrections import adjustments
from billing.rating.lines import Line, Section
from carriers.accounts.models import Account
from tests.corrections.mistakes import upgrade_from_0_2
from tests.support import business
from tests.support.installation import Installation

DIFFERENCES = """
    SELECT account.number, invoice.bill_date, variance.amount FROM runs_variance variance
    JOIN invoices_invoice invoice ON invoice.id = variance.invoice_id
    JOIN accounts_account account ON account.id = invoice.account_id
    WHERE variance.state = 'waiting' AND account.number LIKE 'X-%' ORDER BY 1, 2
"""


def problems(office):
    findings = json.loads(office.start("verify", "--json").communicate()[0])["problems"]
    return [each["subject"] for each in findings]


def test_edits_made_under_0_2_are_listed_and_bill_nothing_by_themselves(tmp_path, tmp_path_factory):
    office = Installation(tmp_path / "office")
    assert "None is adjusted until staff decide" in upgrade_from_0_2(office, tmp_path_factory)
    # In cents. 1,000 minutes are $54.50: at PIU 85 they are $8.17, and at 35, $35.43.
    listed = [
        ("X-1", "2026-02-01", 2726),
        ("X-3", "2026-02-01", 55 - 545),
    ]
    assert [(number, str(day), cents) for number, day, cents in office.sql(DIFFERENCES)] == listed
    # X-4's calls came after the last day that it was later given. They wait under Suspense.
    assert problems(office) == ["X-4"]

    invoices = office.json("bill", "--date", "2026-04-10", "--issue")["invoices"]
    adjusted = {each["account"]: each["adjustments"] for each in invoices if each["adjustments"] != "0.00"}
    assert adjusted == {"X-2": "54.50"}  # its late calls, which 0.2 was about to bill
    assert {each["account"]: each["taxes"] for each in invoices if each["account"][0] == "X"} == {
        "X-1": "0.00",
        "X-2": "5.45",
        "X-3": "0.00",
    }
    assert "differently" not in office.run("migrate")
    assert problems(office) == ["X-4"]


@pytest.mark.parametrize(
    ("waived", "owed", "adjustment"),
    [(30, 130, 0), (30, 150, 20), (30, 110, 0), (30, 0, -100), (-30, 70, 0), (-30, 60, -10), (-30, 0, -100)],
)
def test_a_later_correction_of_a_100_dollar_charge_with_a_difference_left_as_billed(waived, owed, adjustment):
    def lines(amount):
        return [Line(Section.USAGE, "key", "", "Charge", Decimal(amount), ())]

    found = adjustments(lines(owed), lines(100), invoice_id=1, name="Invoice", waived=lines(waived))
    assert sum(line.amount for line in found) == adjustment


def test_a_long_upgrade_counts_off_its_accounts(db, monkeypatch, caplog):
    monkeypatch.setattr(upgrading, "TOLD_EVERY", 2)
    for n in range(3):
        business.account("ctc", f"A-{n}", cic=f"070{n}")
    Account.objects.update(billed_through=business.day("2026-01-31"))
    for _ in range(2):  # The second finds nothing left to do.
        upgrading.accounts_upgrade()
    assert [record.args for record in caplog.records] == [(0, 3), (2, 3)]
