"""Taking back what was entered in error. At 18% a year, $1,000 gathers $4.94 in 10 days and $15.40 in 31."""

from decimal import Decimal as D

import pytest

from accesstariff.core.errors import Refusal
from accesstariff.core.links import link
from billing.receivables.selectors.aging import aging
from billing.receivables.selectors.ledger import balance
from billing.receivables.services.disputes import dispute_decide, dispute_open, dispute_withdraw
from carriers.accounts.models import Account
from tests.support.business import day
from tests.support.mending import post_agreeing
from tests.support.receivables import billed, run_through


@pytest.fixture
def bill(account):
    return billed(account, "2026-02-10", "1000.00")


def disputed(bill, amount="1000"):
    return dispute_open(bill=bill, day=day("2026-03-01"), amount=D(amount), grounds="Too high")


@pytest.mark.parametrize("granted", [None, D(0), D(400)])
def test_interest_runs_as_if_a_withdrawn_dispute_had_never_been(account, bill, granted):
    dispute = disputed(bill)
    if granted is not None:
        dispute_decide(dispute=dispute, day=day("2026-03-05"), granted=granted, decision="Checked")
    dispute_withdraw(dispute=dispute, reason="Another customer's claim")

    assert run_through(account, "2026-04-10")[-1].late_charges == D("15.40")
    assert balance(account) == D("1015.40")
    assert aging(Account.objects.all(), day("2026-03-02"))[account.pk]["In dispute"] == 0


def test_a_withdrawn_dispute_frees_its_room_and_takes_no_further_step(bill, admin_client):
    dispute = disputed(bill)
    address = link("receivables_dispute_withdraw", dispute.pk)
    assert (
        "entered in error: Wrong bill" in post_agreeing(admin_client, address, {"reason": "Wrong bill"}).text
    )
    assert disputed(bill).amount == 1000
    with pytest.raises(Refusal, match="was withdrawn"):
        dispute_decide(dispute=dispute, day=day("2026-03-05"), granted=D(1), decision="Checked")
