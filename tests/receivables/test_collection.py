from decimal import Decimal as D

import pytest

from accesstariff.core.errors import Refusal
from billing.receivables import worklist
from billing.receivables.selectors.ledger import balance
from billing.receivables.services.deposits import deposit_receive, deposit_return
from billing.receivables.services.disputes import dispute_open
from billing.receivables.services.ledger import bill_net
from billing.receivables.services.notices import netting_notify, non_payment_notify, notices_review
from billing.runs.services import account_bill
from tests.support import business
from tests.support.business import day
from tests.support.receivables import billed, pay, run_through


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
