"""A month that was priced from the filed text of `irec` alone: see tests/irec-month."""

import json
from decimal import Decimal

from billing.runs.services import account_bill
from carriers.accounts.models import Account
from tests.support import ROOT, business
from tests.support.billing import bill, confirm_as_printed, correct_rates
from tests.support.business import command, day

MONTH = ROOT / "tests/irec-month"


def test_sheets_out_of_date_hold_it_until_they_are_confirmed(db):
    business.tariff("irec")
    command("load", MONTH / "tables")
    command("import_usage", MONTH / "calls.csv")
    for lost in json.loads((MONTH / "corrections.json").read_text()).values():
        correct_rates("irec", lost)
    account = Account.objects.get()
    held = account_bill(account=account, day=day("2026-07-08")).reason
    assert "4th Revised Sheet 317.1" in held
    assert "4th Revised Sheet 317.2" in held
    confirm_as_printed("irec", "direct")
    assert bill(account, "2026-07-08").total == Decimal("2164.54")
