"""Plays the cases in tests/cases/receivables, whose README explains them."""

import re
from contextlib import nullcontext
from decimal import Decimal

import pytest
import yaml

from accesstariff.core.values.errors import Refusal
from accesstariff.core.values.money import total
from accesstariff.core.values.periods import DAY, add_months
from billing.receivables.models import Kind, LegalRate
from billing.receivables.selectors.deposits import is_returnable
from billing.receivables.selectors.disputes import dispute_standing
from billing.receivables.selectors.ledger import balance, bills, deposits_held
from billing.receivables.services.deposits import deposit_receive, deposit_return
from billing.receivables.services.disputes import dispute_decide, dispute_open
from billing.receivables.services.notices import deposit_demand, non_payment_notify, notices_review
from billing.runs.services import account_bill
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
        with pytest.raises(Refusal, match=re.escape(words)) if words else nullcontext():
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
                account=account, day=today, grounds=grounds, estimate=estimate, pay_by=pay_by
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
}
