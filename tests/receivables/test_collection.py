from decimal import Decimal as D

import pytest

from accesstariff.core.links import link
from accesstariff.core.values.errors import Refusal
from billing.receivables import worklist
from billing.receivables.models import LegalRate
from billing.receivables.selectors.ledger import balance
from billing.receivables.services.deposits import deposit_receive, deposit_return
from billing.receivables.services.disputes import dispute_open, dispute_withdraw
from billing.receivables.services.ledger import balance_write_off, bill_net, entry_reverse
from billing.receivables.services.notices import (
    Grounds,
    deposit_demand,
    netting_notify,
    non_payment_notify,
    notice_withdraw,
    notices_review,
)
from billing.receivables.services.payments import check_return, payment_correct
from billing.runs.services import account_bill
from tests.support import business
from tests.support.business import day
from tests.support.downloads import pdf_text
from tests.support.receivables import billed, load, pay, run_through


def blocked_from(account, on):
    notices_review(account=account, day=day(on))
    account.refresh_from_db()
    return account.order_block_date


def titles(user, on):
    return [item.title for item in worklist.items(user, day(on))]


def test_orders_are_blocked_from_the_end_of_the_notice_until_the_undisputed_part_is_paid(account):
    bill = billed(account, "2026-02-10", "1000.00")
    dispute_open(bill=bill, day=day("2026-03-01"), amount=D(300), grounds="Too high")
    with pytest.raises(Refusal, match="nothing overdue"):
        non_payment_notify(account=account, day=day("2026-03-10"))
    notice = non_payment_notify(account=account, day=day("2026-03-16"))

    assert "Unless we receive $700.00 by April 15, 2026" in notice.letter.paragraphs[1]
    assert "certified" in notice.letter.delivery
    assert blocked_from(account, "2026-04-15") is None
    assert blocked_from(account, "2026-04-16") == day("2026-04-16")
    pay(account, "2026-04-20", "699.99")
    assert blocked_from(account, "2026-04-20") == day("2026-04-16")
    pay(account, "2026-04-21", "0.01")
    assert blocked_from(account, "2026-04-21") is None


def test_paying_what_the_notice_asks_meets_it_although_a_newer_bill_takes_part(account):
    billed(account, "2026-02-10", "1000.00")
    billed(account, "2026-05-10", "500.00")
    assert non_payment_notify(account=account, day=day("2026-05-12")).amount == D("1015.40")
    pay(account, "2026-05-20", "1000.00")
    assert blocked_from(account, "2026-06-12") == day("2026-06-12")
    pay(account, "2026-06-13", "15.40")
    assert blocked_from(account, "2026-06-13") is None


@pytest.fixture
def notice(account):
    """For $1,000. It ran out on April 15."""
    billed(account, "2026-02-10", "1000.00")
    return non_payment_notify(account=account, day=day("2026-03-16"))


def state(notice):
    """As the last write left it, with no review since."""
    notice.refresh_from_db()
    return "closed" if notice.closed_date else "running", notice.account.order_block_date


BLOCKED = ("running", day("2026-04-16"))
LIFTED = ("closed", None)


def test_a_loaded_payment_lifts_the_block_and_its_return_puts_it_back(account, notice, admin_client):
    assert state(notice) == BLOCKED
    load("payments", "account,received,amount\nA-100,2026-04-20,1000\n")
    assert state(notice) == LIFTED
    check_return(payment=account.entries.get(kind="payment"), day=day("2026-04-25"), reason="No funds")
    assert state(notice) == BLOCKED

    text = pdf_text(admin_client.get(link("receivables_notice_letter", notice.pk)).content)
    assert "March 16, 2026" in text
    assert "$1,000.00 by April 15, 2026" in text


def test_a_notice_is_reopened_only_if_what_it_asked_for_is_owed_again(account, notice):
    first = pay(account, "2026-04-20", "1000.00")
    second = pay(account, "2026-04-22", "1000.00")
    check_return(payment=first, day=day("2026-04-25"), reason="No funds")
    second = payment_correct(payment=second, day=day("2026-04-23"), reason="Mistyped")
    assert (state(notice), notice.reopened_date) == (LIFTED, None)
    payment_correct(payment=second, amount=D(100), reason="Mistyped")
    assert state(notice) == BLOCKED


def test_a_reopened_notice_runs_beside_a_newer_one(account, notice):
    payment = pay(account, "2026-04-20", "1000.00")
    billed(account, "2026-05-10", "50.00")
    newer = non_payment_notify(account=account, day=day("2026-06-15"))
    check_return(payment=payment, day=day("2026-06-16"), reason="No funds")
    assert state(notice) == state(newer) == BLOCKED


def test_a_withdrawn_notice_stays_closed(account, notice):
    payment = pay(account, "2026-04-20", "10.00")
    notice_withdraw(notice=notice, day=day("2026-04-21"), reason="A plan was agreed")
    check_return(payment=payment, day=day("2026-04-25"), reason="No funds")
    assert state(notice) == LIFTED


def test_a_dispute_entered_in_error_does_not_keep_a_notice_closed(account, notice):
    dispute = dispute_open(
        bill=account.entries.get(), day=day("2026-04-20"), amount=D(1000), grounds="Not ours"
    )
    assert state(notice) == LIFTED
    dispute_withdraw(dispute=dispute, reason="Another customer's claim")
    assert state(notice) == BLOCKED


@pytest.mark.parametrize("dated", ["2026-03-12", "2026-04-20"])
def test_a_write_off_lifts_neither_notice_nor_block(account, notice, dated):
    balance_write_off(account=account, day=day(dated), amount=D(1000), reason="Bankrupt")
    assert state(notice) == BLOCKED
    pay(account, "2026-05-01", "1000.00")
    assert state(notice) == LIFTED


def test_a_notice_does_not_ask_for_what_was_written_off_before_it(account):
    billed(account, "2026-02-10", "1000.00")
    balance_write_off(account=account, day=day("2026-02-20"), amount=D(600), reason="Settled")
    notice = non_payment_notify(account=account, day=day("2026-03-16"))
    pay(account, "2026-04-20", "400.00")
    assert state(notice) == LIFTED


def test_a_demand_is_reopened_by_a_bad_check_but_not_by_giving_the_deposit_back(db, no_pdfs):
    account = business.account("lumen")
    LegalRate.objects.create(state="ID", kind="deposit", percent=D(2), effective_date=day("2026-01-01"))
    demand = deposit_demand(account=account, day=day("2026-01-02"), grounds=Grounds.NO_CREDIT, estimate=D(50))
    bad = deposit_receive(account=account, day=day("2026-01-05"), amount=D(100))
    entry_reverse(entry=bad, day=day("2026-01-09"), reason="No funds")
    assert state(demand)[0] == "running"
    assert demand.account.order_block_date
    good = deposit_receive(account=account, day=day("2026-01-12"), amount=D(100))
    deposit_return(deposit=good, day=day("2026-02-12"))
    assert state(demand) == LIFTED


def test_a_block_set_by_hand_is_left_alone(account):
    account.order_block_date, account.order_block_reason = day("2026-02-01"), "Fraud"
    account.save()
    assert blocked_from(account, "2026-03-01") == day("2026-02-01")


def test_netting_needs_a_tariff_that_allows_it_and_31_days_of_notice(account):
    february, march = billed(account, "2026-02-10", "100.00"), billed(account, "2026-03-10", "80.00")
    netting_notify(account=account, day=day("2026-03-10"))
    with pytest.raises(Refusal, match="31 days' notice"):
        bill_net(bill=february, amount=D(100), reason="March settlement")
    assert bill_net(bill=march, amount=D(80), reason="April settlement").entry_date == day("2026-04-10")
    assert balance(account) == 100
    with pytest.raises(Refusal, match="sprint does not allow netting"):
        netting_notify(account=business.account("sprint", "S-1", cic="0702"), day=day("2026-03-10"))


def test_an_unknown_rate_of_deposit_interest_is_not_zero(db, no_pdfs):
    account = business.account("lumen", end_date=day("2026-01-20"))
    deposit = deposit_receive(account=account, day=day("2026-01-02"), amount=D(100), estimate=D(50))
    with pytest.raises(Refusal, match="ID has none entered"):
        deposit_return(deposit=deposit, day=day("2026-01-21"))
    assert "ID has none entered" in account_bill(account=account, day=day("2026-02-01")).reason


def test_the_home_page_warns_before_the_limitation_period_ends(account, admin_user):
    billed(account, "2026-02-10", "1000.00")
    unpaid, unbilled = (
        f"{word} charges on A-100 reach the limitation period" for word in ("Unpaid", "Unbilled")
    )
    assert titles(admin_user, "2026-03-10") == ["1 invoice to send"]
    assert titles(admin_user, "2027-10-11") == ["$1,000.00 overdue on 1 account"]
    assert titles(admin_user, "2027-10-12")[1:] == [unpaid]
    assert titles(admin_user, "2027-11-12")[1:] == [unbilled, unpaid]


@pytest.mark.parametrize(("paid", "returnable"), [("2026-03-10", "2027-01-10"), ("2026-03-11", "2027-03-11")])
def test_a_deposit_is_to_be_returned_after_a_year_of_prompt_payment(account, admin_user, paid, returnable):
    deposit_receive(account=account, day=day("2026-01-10"), amount=D(100), estimate=D(50))
    billed(account, "2026-02-10", "1.00")
    pay(account, paid, "1.00")
    run_through(account, "2026-03-10")
    assert titles(admin_user, day(returnable).replace(day=day(returnable).day - 1)) == []
    assert titles(admin_user, returnable) == ["Return the deposit of $100.00 on A-100"]
