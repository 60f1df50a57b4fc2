"""At 18% a year, $1,000 gathers $4.94 in 10 days, $15.40 in 31 and $30.53 in 61."""

from decimal import Decimal as D

import pytest

from accesstariff.core.values.errors import Refusal
from billing.invoices.selectors import invoice_json
from billing.receivables.models import Entry, Kind, Tax
from billing.receivables.selectors.ledger import balance, deposits_held
from billing.receivables.selectors.position import position
from billing.receivables.services import ledger
from billing.receivables.services.deposits import deposit_receive
from billing.receivables.services.disputes import dispute_decide, dispute_open, dispute_reopen
from billing.runs.services.voiding import invoice_void
from tests.support import business
from tests.support.business import day
from tests.support.receivables import billed, pay, run_through


@pytest.fixture
def bill(account):
    return billed(account, "2026-02-10", "1000.00")


def late_charges(account, through):
    return [str(invoice.late_charges) for invoice in run_through(account, through)]


def aged(account, on):
    return {age: amount for age, amount in position(account, day(on)).aging.items() if amount}


def test_an_entry_can_neither_change_nor_vanish(bill):
    for attempt in (bill.save, bill.delete):
        with pytest.raises(Refusal, match="is final"):
            attempt()


def test_a_back_dated_payment_takes_back_the_interest(account, bill):
    assert late_charges(account, "2026-04-10") == ["0.00", "15.40"]
    pay(account, "2026-03-20", "1000.00")
    assert late_charges(account, "2026-05-10") == ["-10.46"]
    assert balance(account) == D("4.94")


def test_a_returned_payment_leaves_the_bill_overdue_from_its_due_date(account, bill):
    payment = pay(account, "2026-03-05", "1000.00")
    run_through(account, "2026-03-10")
    ledger.entry_reverse(entry=payment, day=day("2026-03-25"), reason="Insufficient funds")

    [april] = run_through(account, "2026-04-10")
    assert [(each.description, each.amount) for each in april.activity] == [("Payment returned", 1000)]
    assert april.amount_due == D("1015.40")
    assert aged(account, "2026-03-24") == {}
    with pytest.raises(Refusal, match="has been reversed"):
        ledger.entry_reverse(entry=payment, day=day("2026-03-26"), reason="Again")


def test_an_overpayment_is_refunded_once_and_the_rest_meets_the_next_bill(account, bill):
    pay(account, "2026-03-01", "1300.00")
    refund = {"account": account, "day": day("2026-03-02"), "reason": "Asked for"}
    ledger.balance_refund(amount=D(200), **refund)
    with pytest.raises(Refusal, match=r"only \$100.00 in credit"):
        ledger.balance_refund(amount=D(200), **refund)
    assert aged(account, "2026-03-02") == {"Unapplied credit": -100, "Balance": -100}
    assert billed(account, "2026-03-10", "250.00").invoice.amount_due == 150


def test_a_check_is_recorded_whole_or_not_at_all(account):
    other = business.account(number="A-200", cic="0702")
    check = {"day": day("2026-03-01"), "check_number": "77"}
    parts = [ledger.Part(account, D(60)), ledger.Part(other, D(40))]
    with pytest.raises(Refusal, match=r"add up to \$100.00"):
        ledger.check_record(amount=D(101), parts=parts, **check)
    with pytest.raises(Refusal, match="A-200: The amount must be above zero"):
        ledger.check_record(amount=D(60), parts=[parts[0], ledger.Part(other, D(0))], **check)
    assert not Entry.objects.exists()

    ledger.check_record(amount=D(100), parts=parts, **check)
    with pytest.raises(Refusal, match="already in the ledger"):
        ledger.check_record(amount=D(100), parts=parts, **check)
    assert (balance(account), balance(other)) == (-60, -40)


def test_what_is_written_off_gathers_no_more_interest(account, bill):
    run_through(account, "2026-04-10")
    entry = {"account": account, "day": day("2026-04-25"), "reason": "Bankrupt"}
    with pytest.raises(Refusal, match=r"Only \$1,000.00 is unpaid on WEISER-000001"):
        ledger.balance_write_off(amount=D("1015.40"), bill=bill, **entry)
    ledger.balance_write_off(amount=D("1015.40"), **entry)
    assert late_charges(account, "2026-05-10") == ["0.00"]
    assert balance(account) == 0


def test_a_credit_needs_a_reason_and_goes_to_its_bill_first(account, bill):
    april = billed(account, "2026-04-10", "50.00")
    credit = {"account": account, "day": day("2026-04-11"), "amount": D("65.40"), "bill": april}
    with pytest.raises(Refusal, match="Give a reason"):
        ledger.credit_give(reason=" ", **credit)
    assert ledger.credit_give(reason="Goodwill", **credit).concerns == april
    assert aged(account, "2026-04-11") == {"31 to 60": 1000, "Balance": 1000}


def test_a_payment_that_names_no_bill_passes_over_what_is_in_dispute(account, bill):
    pay(account, "2026-03-09", "700.00")
    dispute_open(bill=bill, day=day("2026-03-09"), amount=D(300), grounds="Too high")
    billed(account, "2026-03-10", "500.00")
    pay(account, "2026-04-09", "500.00")
    assert late_charges(account, "2026-05-10") == ["0.00", "0.00"]
    assert aged(account, "2026-05-10") == {"In dispute": 300, "Balance": 300}
    with pytest.raises(Refusal, match=r"only \$700.00 of charges left"):
        dispute_open(bill=bill, day=day("2026-05-10"), amount=D(701), grounds="More")


def test_a_refund_is_not_paid_twice_when_a_dispute_is_decided_again(account, bill):
    pay(account, "2026-03-10", "1000.00")
    dispute = dispute_open(bill=bill, day=day("2026-03-11"), amount=D(1000), grounds="Not ours")
    decision = {"dispute": dispute, "day": day("2026-03-30"), "decision": "Checked", "refund": True}
    dispute_decide(granted=D(400), **decision)
    dispute_reopen(dispute=dispute, reason="New records")
    dispute_decide(granted=D(1000), **decision)
    assert sum(entry.amount for entry in Entry.objects.filter(kind=Kind.REFUND)) == D("1004.94")
    assert aged(account, "2026-03-30") == {}


def test_what_was_written_off_cannot_be_granted_too(account, bill):
    dispute = dispute_open(bill=bill, day=day("2026-03-01"), amount=D(1000), grounds="Not ours")
    ledger.balance_write_off(account=account, day=day("2026-03-02"), amount=D(1000), reason="Gone")
    with pytest.raises(Refusal, match="already been credited or written off"):
        dispute_decide(dispute=dispute, day=day("2026-03-02"), granted=D(1), decision="Checked")


def test_voiding_takes_later_bills_too_and_the_payment_follows_the_replacement(account, bill):
    march = billed(account, "2026-03-10", "200.00")
    pay(account, "2026-04-01", "200.00", march.reference)
    run_through(account, "2026-04-10")

    voided = invoice_void(invoice=march.invoice, reason="Wrong address")
    assert [invoice.number for invoice in voided] == ["WEISER-000003", "WEISER-000002"]
    assert balance(account) == 800

    again = run_through(account, "2026-04-10")
    assert [(x.number, x.total) for x in again] == [("WEISER-000004", 200), ("WEISER-000005", D("15.40"))]
    assert again[-1].amount_due == balance(account) == D("1015.40")
    assert [each.number for each in position(account, day("2026-04-10")).open_bills] == [
        "WEISER-000001",
        "WEISER-000005",
    ]
    with pytest.raises(Refusal, match="already void"):
        invoice_void(invoice=march.invoice, reason="Twice")


def test_an_adjustment_on_a_void_bill_is_owed_again(account, bill):
    account.charges.update(amount=D(900))
    [march] = run_through(account, "2026-03-10")
    invoice_void(invoice=march, reason="Wrong address")
    assert [invoice.adjustments for invoice in run_through(account, "2026-03-10")] == [-100]


def test_a_bill_with_a_credit_on_it_is_not_voided(account, bill):
    ledger.credit_give(account=account, day=day("2026-02-11"), amount=D(5), reason="Goodwill", bill=bill)
    run_through(account, "2026-03-10")
    with pytest.raises(Refusal, match="Reverse that first"):
        invoice_void(invoice=bill.invoice, reason="Wrong")
    assert not account.invoices.filter(status="void").exists()
    assert not Entry.objects.exclude(reverses=None).exists()


def test_the_last_bill_credits_the_deposit_with_interest(account):
    deposit_receive(account=account, day=day("2026-01-10"), amount=D(1000), estimate=D(500))
    account.end_date = day("2026-02-05")
    account.save()
    [last] = run_through(account, "2026-02-10")
    assert last.amount_due == balance(account) == D("-1015.40")
    assert not deposits_held().exists()

    invoice_void(invoice=last, reason="Not closing after all")
    assert (balance(account), deposits_held().count()) == (0, 1)


def test_taxes_follow_their_dates_and_leave_out_late_charges(account):
    changes = [
        ("City fee", "2.5", "2026-01-01"),
        ("City\xa0Fee", "3", "2026-03-11"),
        ("City fee", "0", "2026-05-01"),
    ]
    for name, percent, effective in changes:
        Tax.objects.create(account=account, name=name, percent=D(percent), effective_date=day(effective))
    invoices = [billed(account, f"2026-0{month}-10", "100.20").invoice for month in (2, 3, 4, 5)]
    assert [invoice_json(invoice)["taxes"] for invoice in invoices] == ["2.51", "2.51", "3.01", "0.00"]
    assert invoices[0].total == D("102.71")
    assert invoices[2].late_charges > 0
