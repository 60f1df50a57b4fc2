"""A granted dispute and a correction never credit the same dollars twice."""

from decimal import Decimal

import pytest

from billing.receivables.selectors.ledger import balance, bills
from billing.receivables.services.disputes import dispute_decide, dispute_open, dispute_withdraw
from tests.corrections.books import unexplained
from tests.support import business
from tests.support.billing import bill, correct_rates, import_traffic, traffic
from tests.support.business import day
from tests.support.receivables import pay

RIGHT = Decimal("54.50")


@pytest.fixture
def account(db, no_pdfs):
    """Its 1,000 minutes were billed $10.00 too much, and it paid the right amount."""
    business.office()
    account = business.account("ctc")
    correct_rates("ctc", {"ccl-originating": "0.02716"})
    import_traffic(traffic("2026-01-13", 1000))
    assert bill(account, "2026-02-01").total == RIGHT + 10
    pay(account, "2026-02-10", RIGHT)
    return account


def grant(amount, rate=None):
    entry = bills().earliest("entry_date")
    lines = list(entry.invoice.lines.filter(rate_code=rate)) if rate else []
    claim = {"day": day("2026-02-10"), "amount": Decimal(amount), "lines": lines, "grounds": "Too high"}
    dispute = dispute_open(bill=entry, **claim)
    dispute_decide(dispute=dispute, day=day("2026-02-12"), granted=Decimal(amount), decision="Agreed")
    return dispute


def correct():
    correct_rates("ctc", {"ccl-originating": "0.01716"})


@pytest.mark.parametrize("rate", [None, "ccl-originating"])
@pytest.mark.parametrize(("granted", "owed"), [(4, 0), (10, 0), (12, -2)])
def test_a_correction_credits_only_what_the_dispute_has_not(account, rate, granted, owed):
    grant(granted, rate)
    correct()
    bill(account, "2026-03-01")
    assert balance(account) == owed
    assert bill(account, "2026-04-01").total == 0
    assert not unexplained(day("2026-04-02"))


def test_a_dispute_granted_after_the_correction_is_set_against_it(account):
    correct()
    bill(account, "2026-03-01")
    grant(10)
    bill(account, "2026-04-01")
    assert balance(account) == 0


def test_a_dispute_of_another_line_is_credited_as_well(account):
    grant(5, "switching-ls2")
    correct()
    bill(account, "2026-03-01")
    assert balance(account) == -5


def test_a_withdrawn_dispute_gives_the_correction_back(account):
    dispute = grant(10)
    correct()
    bill(account, "2026-03-01")
    dispute_withdraw(dispute=dispute, reason="Another account's")
    assert bill(account, "2026-04-01").total == -10
    assert balance(account) == 0
