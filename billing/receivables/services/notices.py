"""Notices, and the block on orders when one runs out."""

from datetime import date, timedelta
from decimal import Decimal

from django.db import models, transaction

from accesstariff.core.errors import Refusal
from accesstariff.core.money import dollars, total
from accesstariff.core.periods import DAY, add_months
from billing.receivables.letters import deposit_letter, netting_letter, non_payment_letter
from billing.receivables.models import Entry, Notice
from billing.receivables.selectors.deposits import deposit_room, deposit_terms, deposit_unpaid, paid_promptly
from billing.receivables.selectors.ledger import bills
from billing.receivables.selectors.position import position
from billing.receivables.services.ledger import lock, required
from carriers.accounts.models import Account
from carriers.accounts.selectors import account_book
from carriers.tariffs.terms.receivables import DepositTerms, NettingTerms, NonPaymentTerms

BLOCK_REASON = "A notice ran out unpaid."


class Grounds(models.TextChoices):
    LATE = "late", "a history of late payment"
    NO_CREDIT = "no-credit", "no established credit"
    SUSPENDED = "suspended", "a suspension for non-payment"
    MISREPRESENTED = "misrepresented", "misrepresented credit"
    MISREPRESENTED_TOLD = "misrepresented-told", "misrepresented credit, of which oral notice was given"


@transaction.atomic
def non_payment_notify(*, account: Account, day: date, tracking: str = "") -> Notice:
    terms = account_book(account, day).required(NonPaymentTerms, day)
    notice = _new(account, Notice.Kind.NON_PAYMENT, day, day + timedelta(terms.days))
    if not (overdue := position(account, day).overdue(on=day)):
        raise Refusal(f"On {day}, {account.number} has nothing overdue that is not in dispute.")
    notice.amount, notice.tracking = total(bill.undisputed for bill in overdue), tracking
    notice.letter = non_payment_letter(notice, overdue, is_certified=terms.certified)
    notice.save()
    return notice


@transaction.atomic
def deposit_demand(
    *,
    account: Account,
    day: date,
    grounds: str,
    amount: Decimal | None = None,
    estimate: Decimal | None = None,
    pay_by: date | None = None,
) -> Notice:
    """Without an amount, demand all that the cap allows."""
    terms, room = deposit_terms(account, day), deposit_room(account, day, estimate)
    if grounds == Grounds.LATE:
        _check_pays_late(account, terms, day)
    amount = room if amount is None else amount
    if not 0 < amount <= room:
        raise Refusal(f"The tariff's cap leaves room for a deposit of {dollars(room)}.")
    earliest = _deposit_due(account, terms, day, grounds)
    if not (last := pay_by or earliest):
        raise Refusal("The tariff sets no time to pay a deposit. Give the day by which it is due.")
    if last < (earliest or day):
        raise Refusal(f"The deposit cannot be due before {earliest or day}.")
    notice = _new(account, Notice.Kind.DEPOSIT, day, last)
    notice.amount, notice.letter = amount, deposit_letter(notice, amount, str(Grounds(grounds).label))
    notice.save()
    return notice


@transaction.atomic
def netting_notify(*, account: Account, day: date) -> Notice:
    book = account_book(account, day)
    if (terms := book.terms(NettingTerms, day)) is None:
        raise Refusal(f"Tariff {book.code} does not allow netting.")
    notice = _new(account, Notice.Kind.NETTING, day, day + timedelta(terms.days))
    notice.letter = netting_letter(notice)
    notice.save()
    return notice


@transaction.atomic
def notice_withdraw(*, notice: Notice, day: date, reason: str) -> None:
    lock(notice.account)
    notice.refresh_from_db()
    if notice.closed_date:
        raise Refusal(f"{notice} was closed on {notice.closed_date}.")
    _close(notice, day, required(reason))
    notices_review(account=notice.account, day=day)


@transaction.atomic
def notices_review(*, account: Account, day: date) -> None:
    """Close the notices that have been met, and block orders while one has run out.

    A block that was set by hand is left alone.
    """
    lock(account)
    run_out = []
    for notice in account.notices.filter(closed_date=None).exclude(kind=Notice.Kind.NETTING):
        if notice.mailed_date <= day and _is_met(notice, day):
            _close(notice, day, "Nothing that it asks for is still owed.")
        elif notice.last_date < day and _blocks_orders(notice):
            run_out.append(notice.last_date + DAY)
    account.refresh_from_db(fields=["order_block_date", "order_block_reason"])
    is_manual = account.order_block_date and account.order_block_reason != BLOCK_REASON
    if not is_manual and account.order_block_date != (since := min(run_out, default=None)):
        account.order_block_date, account.order_block_reason = since, BLOCK_REASON if since else ""
        account.save(update_fields=["order_block_date", "order_block_reason"])


def _new(account: Account, kind: Notice.Kind, day: date, last: date) -> Notice:
    lock(account)
    if running := account.notices.filter(kind=kind, closed_date=None).first():
        raise Refusal(f"{running} still stands. To send another, withdraw it.")
    return Notice(account=account, kind=kind, mailed_date=day, last_date=last)


def _close(notice: Notice, day: date, reason: str) -> None:
    notice.closed_date, notice.closed_reason = day, reason[:200]
    notice.save()


def _is_met(notice: Notice, day: date) -> bool:
    if notice.kind == Notice.Kind.DEPOSIT:
        return not deposit_unpaid(notice)
    unpaid = position(notice.account, day).overdue(on=notice.mailed_date)
    if not all(bill.is_late_charges_only for bill in unpaid):
        return False
    # Late charges are settled last, so a newer bill may have taken money that was sent for them.
    since = Entry.objects.standing().filter(
        account=notice.account, entry_date__range=(notice.mailed_date, day)
    )
    return not unpaid or total(-entry.owed for entry in since if entry.owed < 0) >= (notice.amount or 0)


def _blocks_orders(notice: Notice) -> bool:
    """An unpaid deposit does so only where the tariff sets a time to pay it."""
    return notice.kind != Notice.Kind.DEPOSIT or bool(
        deposit_terms(notice.account, notice.mailed_date).demand_days
    )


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
    current = bills().filter(account=account, entry_date__lte=day).first()
    waits = grounds not in (Grounds.MISREPRESENTED, Grounds.MISREPRESENTED_TOLD)
    return max(due, current.due_date) if waits and current and current.due_date else due
