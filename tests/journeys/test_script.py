"""The script in docs/python.md does what the page says."""

import re
from decimal import Decimal

from billing.receivables.selectors.ledger import balance
from tests.support import ROOT, business

[SCRIPT] = re.findall(r"```python\n(.+?)```", (ROOT / "docs/python.md").read_text(), re.S)


def test_it_records_the_payment_once_and_lists_the_balances(db, monkeypatch, capsys):
    monkeypatch.setattr("django.setup", lambda: None)  # which would set up the tests' logging again
    account = business.account(number="C-100")

    exec(SCRIPT, {})
    assert capsys.readouterr().out == "C-100 -5.96\n"

    exec(SCRIPT, {})
    assert re.fullmatch(r"Not recorded: .*1042.*\nC-100 -5.96\n", capsys.readouterr().out)
    assert balance(account) == Decimal("-5.96")
