"""Writing and withdrawing notices. A notice keeps its letter as it was written."""

from datetime import date, timedelta
from decimal import Decimal

from django.db import models, transaction
from django.utils import timezone

from accesstariff.core.db.dates import refuse_unless_happened
from accesstariff.core.values.errors import Refusal
from accesstariff.core.values.money import ZERO, dollars, total
from accesstariff.core.values.periods import add_months
from accesstariff.core.values.words import counted
from billing.receivables.models import Notice
from billing.receivables.printing import advance_letter, deposit_letter, netting_letter, non_payment_letter
from billing.receivables.selectors.deposits import (
    candidates_deposit,
    deposit_room,
    deposit_terms,
    paid_promptly,
)
from billing.receivables.selectors.ledger import bills
from billing.receivables.selectors.position import position
from billing.receivables.services.ledger import account_lock, required_reason
from billing.receivables.services.order_block import notice_close, notices_follow, order_block_refresh
from carriers.accounts.models import Account
from carriers.accounts.selectors import account_book
from carriers.orders.models import Order
from carriers.orders.selectors.quotes import order_estimate
from carriers.tariffs.rules.terms.receivables import (
    AdvancePaymentTerms,
    DepositTerms,
    NettingTerms,
    NonPaymentTerms,
)

MAILED = "The mailing date"


class Grounds(models.TextChoices):
    LATE = "late", "a history of late payment"
    NO_CREDIT = "no-credit", "no established credit"
    SUSPENDED = "suspended", "a suspension for non-payment"
    MISREPRESENTED = "misrepresented", "misrepresented credit"
    MISREPRESENTED_TOLD = "misrepresented-told", "misrepresented credit, of which oral notice was given"
    CANDIDATE = "candidate", "service for a political candidate"


@transaction.atomic
def non_payment_notify(*, account: Account, day: date, tracking: str = "") -> Notice:
    """File a notice of non-payment. Refuses if nothing undisputed is overdue, or another still stands."""
    refuse_unless_happened(day, MAILED)
    terms = account_book(account, day).required(NonPaymentTerms, day)
    notice = _new(account, Notice.Kind.NON_PAYMENT, day, day + timedelta(terms.days))
    overdue = position(account, day).overdue(on=day)
    if not overdue:
        raise Refusal(f"On {day}, {account.number} has nothing overdue that is not in dispute.")
    notice.amount = total(bill.undisputed for bill in overdue)
    notice.tracking = tracking
    notice.letter = non_payment_letter(notice, overdue, is_certified=terms.certified)
    return _file(notice)


@transaction.atomic
def deposit_demand(
    *,
    account: Account,
    day: date,
    grounds: str,
    amount: Decimal | None = None,
    estimate: Decimal | None = None,
    pay_by: date | None = None,
    installments: int | None = None,
) -> Notice:
    """File a demand for a deposit. Without an amount, it is for all that the tariff's cap allows.

    `installments` are monthly, and `pay_by` is then the day of the first.

    Refuses more than the cap, too early a due date, and grounds of late payment that the ledger lacks.
    """
    refuse_unless_happened(day, MAILED)
    terms = deposit_terms(account, day)
    if grounds == Grounds.CANDIDATE and not (estimate and terms.follows_candidates_bills):
        estimate = candidates_deposit(account, day) / terms.months
    installments = installments or 1
    if installments > 1 and not terms.installments:
        raise Refusal("The tariff does not provide for a deposit in installments.")
    room = deposit_room(account, day, estimate)
    if grounds == Grounds.LATE:
        _check_pays_late(account, terms, day)
    if amount is None:
        amount = room
    if not 0 < amount <= room:
        raise Refusal(f"The tariff's cap leaves room for a deposit of {dollars(room)}.")
    earliest = _deposit_due(account, terms, day, grounds)
    last = pay_by or earliest
    if last is None:
        raise Refusal("The tariff sets no time to pay a deposit. Give the day by which it is due.")
    if last < (earliest or day):
        raise Refusal(f"The deposit cannot be due before {earliest or day}.")
    notice = _new(account, Notice.Kind.DEPOSIT, day, add_months(last, installments - 1))
    notice.amount = amount
    notice.installments = installments
    notice.first_date = last
    notice.grounds = grounds
    if min(part for _, part in notice.schedule) <= 0:
        raise Refusal(f"{dollars(amount)} is too little for {installments} installments.")
    notice.letter = deposit_letter(notice, amount, str(Grounds(grounds).label))
    return _file(notice)


@transaction.atomic
def advance_request(
    *,
    order: Order,
    day: date,
    pay_by: date,
    usage: Decimal | None = None,
    construction: Decimal | None = None,
) -> Notice:
    """File a request that an order be paid for in advance. The payment is then recorded like any other.

    `usage` is an estimate for a month, and `construction` one of special construction. Refuses an order
    that is closed or cannot be priced.
    """
    refuse_unless_happened(day, MAILED)
    account = order.account
    terms = account_book(account, day).required(AdvancePaymentTerms, day)
    if order.status not in Order.OPEN:
        raise Refusal(f"{order} is {order.status}.")
    if pay_by < day:
        raise Refusal(f"The payment cannot be due before {day}.")
    once, monthly = order_estimate(order)
    parts = {
        "One-time charges": once,
        f"Charges for {counted(terms.months, 'month')}": terms.months * (monthly + (usage or ZERO)),
        "Construction, as estimated": construction or ZERO,
    }
    notice = _new(account, Notice.Kind.ADVANCE, day, pay_by)
    notice.amount = total(parts.values())
    if not notice.amount:
        raise Refusal(f"{order} has nothing to pay. Give an estimate of its usage.")
    notice.letter = advance_letter(notice, str(order), parts)
    return _file(notice)


@transaction.atomic
def guarantees_follow(*, account: Account) -> None:
    """Close or reopen demands for a deposit, after a guarantee has been added, changed or has ended."""
    account_lock(account)
    notices_follow(account, date.min)


@transaction.atomic
def netting_notify(*, account: Account, day: date) -> Notice:
    """File a notice of netting. Refuses if the tariff has no netting, or another notice still stands."""
    refuse_unless_happened(day, MAILED)
    book = account_book(account, day)
    terms = book.terms(NettingTerms, day)
    if terms is None:
        raise Refusal(f"Tariff {book.code} does not allow netting.")
    notice = _new(account, Notice.Kind.NETTING, day, day + timedelta(terms.days))
    notice.letter = netting_letter(notice)
    return _file(notice)


@transaction.atomic
def notice_withdraw(*, notice: Notice, day: date, reason: str) -> None:
    """Close a notice, and lift any block on orders that it caused. Refuses one that is closed."""
    refuse_unless_happened(day, "The day of withdrawal")
    account_lock(notice.account)
    notice.refresh_from_db()
    if notice.closed_date:
        raise Refusal(f"{notice} was closed on {notice.closed_date}.")
    notice_close(notice, day, required_reason(reason))
    notices_review(account=notice.account, day=day)


@transaction.atomic
def notices_review(*, account: Account, day: date) -> None:
    """Close the notices that have been met, and block orders while one has run out."""
    account_lock(account)
    order_block_refresh(account, day)


def _file(notice: Notice) -> Notice:
    """Save the notice and review the block on orders: one that was mailed long ago may have run out."""
    notice.save()
    order_block_refresh(notice.account, timezone.localdate())
    return notice


def _new(account: Account, kind: Notice.Kind, day: date, last: date) -> Notice:
    account_lock(account)
    if running := account.notices.filter(kind=kind, closed_date=None).first():
        raise Refusal(f"{running} still stands. To send another, withdraw it.")
    return Notice(account=account, kind=kind, mailed_date=day, last_date=last)


def _check_pays_late(account: Account, terms: DepositTerms, day: date) -> None:
    if terms.warnings:
        year = add_months(day, -12), day
        count = account.notices.filter(kind=Notice.Kind.NON_PAYMENT, mailed_date__range=year).count()
        if count < terms.warnings:
            raise Refusal(
                f"The tariff asks for {terms.warnings} notices of non-payment in 12 months, "
                f"and {account.number} has had {count}."
            )
    elif paid_promptly(account, date.min, day):
        raise Refusal(f"{account.number} has paid every bill on time.")


def _deposit_due(account: Account, terms: DepositTerms, day: date, grounds: str) -> date | None:
    if grounds == Grounds.MISREPRESENTED_TOLD and terms.oral_days:
        return day + timedelta(terms.oral_days)
    if terms.demand_days is None:
        return None
    due = day + timedelta(terms.demand_days)
    if grounds in (Grounds.MISREPRESENTED, Grounds.MISREPRESENTED_TOLD):
        return due
    latest_bill = bills().filter(account=account, entry_date__lte=day).first()
    if latest_bill and latest_bill.due_date:
        return max(due, latest_bill.due_date)
    return due
