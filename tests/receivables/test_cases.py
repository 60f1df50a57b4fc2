"""Plays the cases in tests/cases/receivables, whose README explains them."""

import re
from contextlib import nullcontext
from decimal import Decimal

import pytest
import yaml
from django.core.exceptions import ValidationError

from accesstariff.core.values.errors import Refusal
from accesstariff.core.values.money import total
from accesstariff.core.values.periods import DAY, add_months
from billing.receivables.models import CoinRemittance, Guarantee, Kind, LegalRate
from billing.receivables.selectors.deposits import is_returnable
from billing.receivables.selectors.disputes import dispute_standing
from billing.receivables.selectors.ledger import balance, bills, deposits_held
from billing.receivables.services.deposits import deposit_receive, deposit_return
from billing.receivables.services.disputes import dispute_decide, dispute_open
from billing.receivables.services.notices import (
    advance_request,
    deposit_demand,
    guarantees_follow,
    non_payment_notify,
    notices_review,
)
from billing.runs.services import account_bill
from carriers.accounts.models import Account
from carriers.orders.models import Order
from carriers.orders.services.receiving import order_receive
from carriers.orders.services.steps import validate_and_save
from tests.support import ROOT, business
from tests.support.business import day
from tests.support.receivables import billed, charge, pay, run_through

# The base loader keeps every figure as text.
CASES = [
    pytest.param(path.stem, case, id=f"{path.stem} {case['case']}")
    for path in sorted(ROOT.glob("tests/cases/receivables/*.yaml"))
    for case in yaml.load(path.read_text(), yaml.BaseLoader)
]


@pytest.mark.parametrize(("code", "case"), CASES)
def test_case(db, no_pdfs, code, case):
    account = business.account(
        code, start=case["start"], owner=business.carrier(issuer=case.get("issuer", ""))
    )
    if percent := case.get("legal_maximum"):
        LegalRate.objects.create(state="ID", percent=Decimal(percent), effective_date=day("2020-01-01"))
    for effective, rates in case.get("federal", {}).items():
        business.federal_rates(code, rates, effective)

    for event in case["events"]:
        words = event.get("refused")
        with pytest.raises((Refusal, ValidationError), match=re.escape(words)) if words else nullcontext():
            play(account, day(event["day"]), event)
    run_through(account, add_months(day(case["events"][-1]["day"]), 3))

    assert {name: str(FIGURES[name](account)) for name in case["expect"]} == case["expect"]


def play(account, today, event):
    if "unbilled" in event:
        return charge(account, today, event["unbilled"])
    if "first_run" in event:
        return account_bill(account=account, day=today, issue=True)
    run_through(account, today - DAY)
    notices_review(account=account, day=today)
    estimate = Decimal(event.get("estimate", 0))
    match event:
        case {"bill": amount}:
            return billed(account, today, amount)
        case {"pay": amount}:
            return pay(account, today, amount, bills().last().reference)
        case {"dispute": amount}:
            return dispute_open(bill=bills().last(), day=today, amount=Decimal(amount), grounds="Too high")
        case {"grant": amount}:
            decision = {"granted": Decimal(amount), "decision": "Checked", "refund": "refund" in event}
            return dispute_decide(dispute=account.disputes.get(), day=today, **decision)
        case {"deposit": amount}:
            return deposit_receive(account=account, day=today, amount=Decimal(amount), estimate=estimate)
        case {"return": how}:
            return deposit_return(deposit=deposits_held().get(), day=today, refund=how == "refund")
        case {"notice": _}:
            return non_payment_notify(account=account, day=today)
        case {"demand": grounds}:
            pay_by = day(event["pay_by"]) if "pay_by" in event else None
            return deposit_demand(
                account=account,
                day=today,
                grounds=grounds,
                estimate=estimate,
                pay_by=pay_by,
                installments=int(event.get("installments", 1)),
            )
        case {"guarantee": amount, "since": since}:
            facts = {"guarantor": "Tamarack Lumber", "served_since": day(since), "has_paid_well": True}
            validate_and_save(Guarantee(account=account, amount=amount, signed_date=today, **facts))
            return guarantees_follow(account=account)
        case {"advance": trunks, "pay_by": pay_by}:
            dates = {"received_date": today, "service_date": add_months(today, 2)}
            order = Order(
                account=account, number="1", circuit="C1", feature_group="D", trunks=trunks, **dates
            )
            return advance_request(
                order=order_receive(order=order), day=today, pay_by=day(pay_by), usage=estimate
            )
        case {"pay_ahead": amount}:
            return pay(account, today, amount)
        case {"coins": revenue}:
            study = {name: event[name] for name in ("yearly_shortage", "yearly_revenue")}
            return validate_and_save(
                CoinRemittance(account=account, record_date=today, revenue=revenue, **study)
            )
    raise ValueError(event)


def entered(*kinds):
    return lambda account: total(entry.amount for entry in account.entries.filter(kind__in=kinds))


def returnable_from(account):
    deposit = account.entries.get(kind=Kind.DEPOSIT)
    return next(each for n in range(360, 400) if is_returnable(deposit, each := deposit.entry_date + n * DAY))


FIGURES = {
    "due": lambda account: bills().last().due_date,
    "charges": lambda account: total(invoice.one_time for invoice in account.invoices.all()),
    "late_charges": lambda account: total(invoice.late_charges for invoice in account.invoices.all()),
    "balance": balance,
    "reply_by": lambda account: account.disputes.get().reply_date,
    "end_of_grace": lambda account: dispute_standing(account.disputes.get()).end_of_grace,
    "last_day_to_claim": lambda account: dispute_standing(account.disputes.get()).last_day_to_claim,
    "refund_interest": entered(Kind.REFUND_INTEREST),
    "refunded": entered(Kind.REFUND),
    "demanded": lambda account: account.notices.get(kind="deposit").amount,
    "deposit_due": lambda account: account.notices.get(kind="deposit").last_date,
    "deposit_interest": entered(Kind.DEPOSIT_INTEREST),
    "deposit_returned": entered(Kind.DEPOSIT_CREDIT, Kind.DEPOSIT_REFUND),
    "returnable_from": returnable_from,
    "installments": lambda account: " ".join(f"{day} {part}" for day, part in account.notices.get().schedule),
    "advance": lambda account: account.notices.get(kind="advance").amount,
    "met": lambda account: account.notices.get().closed_date is not None,
    "orders_refused_from": lambda account: Account.objects.get().order_block_date,
    "coins_paid": lambda account: account.coin_remittances.get().net,
    "coins_due": lambda account: account.coin_remittances.get().due_date,
}
