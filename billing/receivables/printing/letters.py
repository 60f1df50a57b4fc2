"""Statements, notices and the answer to a claim."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from accesstariff.core.output.letters import CERTIFIED, Letter, long_date
from accesstariff.core.values.money import dollars, total
from billing.receivables.models import Dispute, Kind, Notice
from billing.receivables.selectors.ledger import deposits_held
from billing.receivables.selectors.position import OpenBill, position
from carriers.accounts.models import Account
from carriers.accounts.printing import account_letter
from carriers.accounts.selectors import account_book
from carriers.directory.models import Purpose
from carriers.tariffs.rules.terms.base import Terms
from carriers.tariffs.rules.terms.receivables import (
    AdvancePaymentTerms,
    DepositTerms,
    NettingTerms,
    NonPaymentTerms,
)


def statement_letter(account: Account, day: date) -> Letter:
    standing = position(account, day)
    facts = [(age, dollars(amount)) for age, amount in standing.aging.items() if amount or age == "Balance"]
    if held := total(each.amount for each in deposits_held().filter(account=account)):
        facts.append(("Deposit held", dollars(held)))
    words = (
        f"These bills were open on {long_date(day)}. Late charges accrued since the last bill are not shown."
        if standing.open_bills
        else f"No bill was open on {long_date(day)}."
    )
    return account_letter(
        account, day, "Statement of account", [words], facts, Purpose.BILLS, table=_table(standing.open_bills)
    )


def non_payment_letter(notice: Notice, overdue: Sequence[OpenBill], *, is_certified: bool) -> Letter:
    owed = dollars(total(bill.undisputed for bill in overdue))
    return _notice_letter(
        notice,
        NonPaymentTerms,
        f"The bills below are overdue, and {owed} of them is not in dispute. Late charges continue as the "
        "tariff provides.",
        f"Unless we receive {owed} by {long_date(notice.last_date)}, we may refuse new orders, stop work on "
        "pending ones and discontinue service, without further notice.",
        table=_table(overdue),
        delivery=CERTIFIED if is_certified else "",
    )


def deposit_letter(notice: Notice, amount: Decimal, grounds: str) -> Letter:
    installments = [[long_date(day), dollars(part)] for day, part in notice.schedule]
    return _notice_letter(
        notice,
        DepositTerms,
        f"We require a deposit of {dollars(amount)} by {long_date(notice.last_date)}. "
        f"The grounds are {grounds}.",
        "The deposit earns interest and is returned as the tariff provides. Bills remain due meanwhile.",
        table=[["Installment due", "Amount"], *installments] if notice.installments > 1 else [],
    )


def advance_letter(notice: Notice, order: str, parts: Mapping[str, Decimal]) -> Letter:
    return _notice_letter(
        notice,
        AdvancePaymentTerms,
        f"For {order}, we require {dollars(total(parts.values()))} in advance, "
        f"by {long_date(notice.last_date)}.",
        "It will be credited to your account, and set against the charges as they are billed.",
        table=[["For", "Amount"], *([name, dollars(amount)] for name, amount in parts.items() if amount)],
    )


def netting_letter(notice: Notice) -> Letter:
    return _notice_letter(
        notice,
        NettingTerms,
        f"From {long_date(notice.last_date)} we may set your access charges off against what we owe you, on "
        "the same day, for the receivables that we have purchased.",
    )


def dispute_letter(dispute: Dispute, day: date) -> Letter:
    facts = [("Invoice", dispute.bill.reference), ("Claimed", dollars(dispute.amount))]
    if dispute.reference:
        facts.append(("Your claim number", dispute.reference))
    paragraphs = [f"We received your claim on {long_date(dispute.received_date)}."]
    if dispute.decided_date is None:
        paragraphs.append(dispute.reply or "We are looking into it.")
    else:
        paragraphs += [f"It is {dispute.outcome}.", dispute.decision]
        entries = dispute.entries.standing().reverse()
        labels = {Kind.CREDIT: "Granted", Kind.REFUND_INTEREST: "Interest", Kind.REFUND: "Refunded"}
        facts += [(labels[Kind(entry.kind)], dollars(entry.amount)) for entry in entries]
        if denied := dispute.amount - dispute.granted:
            paragraphs.append(
                f"Whatever is unpaid of the {dollars(denied)} denied is now due, with any late charge that "
                "the tariff provides."
            )
    return account_letter(dispute.account, day, "Your billing dispute", paragraphs, facts, Purpose.DISPUTES)


def _notice_letter(notice: Notice, terms: type[Terms], *paragraphs: str, **letter_fields: Any) -> Letter:
    account = notice.account
    day = notice.mailed_date
    citation = account_book(account, day).cite(terms, day)
    facts = [("Tariff", f"{account.arrangement_on(day).tariff.name}, {citation}")]
    if notice.tracking:
        facts.append(("Certified mail number", notice.tracking))
    return account_letter(account, day, notice.get_kind_display(), paragraphs, facts, **letter_fields)


def _table(bills: Sequence[OpenBill]) -> list[list[str]]:
    rows = [
        [bill.name, str(bill.bill_date), str(bill.due_date), dollars(bill.disputed), dollars(bill.undisputed)]
        for bill in bills
    ]
    return [["Invoice", "Bill date", "Due", "In dispute", "Undisputed"], *rows] if rows else []
