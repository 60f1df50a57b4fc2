"""Dates that cannot be are refused, and entries that are probably slips ask first."""

import re
from datetime import date
from decimal import Decimal as D

import pytest
from django.utils import timezone

from accesstariff.core.links import link
from accesstariff.core.values.errors import Refusal
from accesstariff.core.values.periods import DAY, add_months
from billing.receivables.models import Entry
from billing.receivables.rules.questions import Question
from billing.receivables.selectors.ledger import balance
from billing.receivables.services import deposits, disputes, ledger, notices, payments
from tests.support import business
from tests.support.api import client_of
from tests.support.business import day
from tests.support.receivables import billed, load, pay


@pytest.fixture
def bill(account):
    return billed(account, "2026-02-10", "1000.00")


def test_nothing_is_recorded_for_a_day_to_come_or_the_year_one(account, bill):
    rich = business.account(number="A-200", cic="0702")
    payment = pay(rich, "2026-03-01", "50.00")
    deposit = deposits.deposit_receive(account=account, day=day("2026-02-11"), amount=D(10))
    dispute = disputes.dispute_open(bill=bill, day=day("2026-03-01"), amount=D(5), grounds="Too high")
    money = {"account": account, "amount": D(1)}
    why = {"reason": "Why"}
    calls = {
        ledger.payment_record: money,
        ledger.check_record: {"amount": D(1), "parts": [ledger.Part(account, D(1))]},
        ledger.credit_give: money | why,
        ledger.balance_write_off: money | why,
        ledger.balance_refund: money | why | {"account": rich},
        ledger.entry_reverse: {"entry": payment} | why,
        payments.check_return: {"payment": payment} | why,
        payments.payment_correct: {"payment": payment} | why,
        deposits.deposit_receive: money,
        deposits.deposit_return: {"deposit": deposit},
        disputes.dispute_open: {"bill": bill, "amount": D(1), "grounds": "Why"},
        disputes.dispute_reply: {"dispute": dispute, "reply": "Why"},
        disputes.dispute_decide: {"dispute": dispute, "granted": D(0), "decision": "Why"},
        notices.non_payment_notify: {"account": account},
        notices.deposit_demand: {"account": account, "grounds": "no-credit"},
        notices.netting_notify: {"account": account},
    }
    for service, arguments in calls.items():
        with pytest.raises(Refusal, match="has not come yet"):
            service(day=timezone.localdate() + 2 * DAY, **arguments)
        with pytest.raises(Refusal, match=r"between the years|Only \$0.00|only \$0.00"):
            service(day=date(1, 3, 1), **arguments)
    assert Entry.objects.count() == 3


def test_tables_refuse_a_day_to_come_by_its_column(account, bill):
    business.account(number="A-200", cic="0702", start="2062-06-01")
    with pytest.raises(Refusal, match="row 2, column received: This day has not come"):
        load("payments", "account,received,amount\nA-100,2062-03-01,5\n")
    rows = [f"A-200,{kind},1,2062-03-01,5" for kind in ("invoice", "late-charge", "credit", "deposit")]
    rows.append(f"A-100,dispute,{bill.reference},2062-03-01,5")
    with pytest.raises(Refusal) as refusal:
        load("opening_items", "\n".join(["account,kind,reference,date,amount", *rows]))
    assert len(re.findall("column date: .*This day has not come", str(refusal.value))) == 5


def test_a_bill_its_deposit_and_its_netting_may_be_dated_ahead(db, no_pdfs):
    start = timezone.localdate().replace(day=1)
    ahead = add_months(start, 2)
    account = business.account(start=start, end_date=ahead - DAY)
    deposits.deposit_receive(account=account, day=start, amount=D(10), estimate=D(10))
    notices.netting_notify(account=account, day=start)
    bill = billed(account, ahead, "100.00")
    assert account.entries.get(kind="deposit-credit").entry_date == ahead

    netting = ledger.bill_net(bill=bill, amount=D(50), reason="Settlement")
    reversal = ledger.entry_reverse(entry=netting, day=start, reason="Not agreed")
    assert reversal.entry_date == netting.entry_date == bill.due_date


def box_of(response):
    return {"confirmed": re.search(r'name="confirmed" value="(\w+)"', response.text)[1]}


def test_a_credit_greater_than_its_invoice_asks_and_a_yes_answers_only_that(account, bill, admin_client):
    address = link("receivables_balance_credit", account.pk)
    form = {"bill": bill.pk, "day": "2026-02-11", "amount": "1000.01", "reason": "Goodwill"}
    asked = admin_client.post(address, form)
    assert "A credit of $1,000.01 is more than the $1,000.00 of WEISER-000001." in asked.text
    admin_client.post(address, form | box_of(asked) | {"amount": "10000.10"})
    assert balance(account) == 1000
    admin_client.post(address, form | box_of(asked))
    assert balance(account) == D("-0.01")


def test_credits_are_added_up_and_one_that_names_no_bill_is_held_to_the_largest(account, bill):
    credit = {"account": account, "day": day("2026-02-11"), "reason": "Goodwill"}
    ledger.credit_give(bill=bill, amount=D(600), **credit)
    with pytest.raises(Question, match=r"with the \$600.00 already credited"):
        ledger.credit_give(bill=bill, amount=D("400.01"), **credit)
    with pytest.raises(Question, match="than any of its invoices"):
        ledger.credit_give(amount=D("1000.01"), **credit)
    ledger.credit_give(bill=bill, amount=D(400), **credit)


def test_the_same_check_number_on_another_day_asks_on_the_screen(account, admin_client):
    address = link("receivables_payment_on_one_account", account.pk)
    form = {"day": "2026-03-01", "amount": "10", "check_number": "77"}
    admin_client.post(address, form)
    form["day"] = "2026-03-02"
    asked = admin_client.post(address, form)
    assert "Check 77 of 2026-03-01, $10.00 on A-100, is already in the ledger." in asked.text
    assert balance(account) == -10
    admin_client.post(address, form | box_of(asked))
    assert balance(account) == -20


def test_a_payment_that_names_another_accounts_invoice_asks_first(account, bill):
    other = business.account(number="G-1", cic="0702", owner=business.carrier("GORGE"))
    with pytest.raises(Refusal, match="column reference: weiser-000001 is an invoice of A-100, not of G-1"):
        load("payments", "account,received,amount,reference\nG-1,2026-03-01,5,weiser-000001\n")

    api = client_of(business.staff("clerk", "add_payment", carriers=[other.carrier]))
    payment = {"account": other.pk, "day": "2026-03-01", "amount": "5", "reference": bill.reference}
    asked = api.post("/api/v1/payments/", payment)
    assert asked.status_code == 409
    assert asked.json()["questions"] == [
        "WEISER-000001 is an invoice of another carrier's account, not of G-1."
    ]
    assert api.post("/api/v1/payments/", payment | {"confirmed": True}).status_code == 201
    assert balance(other) == -5


def test_two_accounts_may_have_brought_one_invoice_number_from_the_old_system(account):
    other = business.account(number="A-200", cic="0702", start="2026-01-10")
    rows = "".join(f"{each.number},invoice,9001,2026-01-10,5\n" for each in (account, other))
    load("opening_items", f"account,kind,reference,date,amount\n{rows}")
    pay(other, "2026-01-20", "5.00", "9001")
    assert balance(other) == 0
