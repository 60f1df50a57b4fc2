"""What a deposit may be, what it has earned, and when it goes back."""

from collections.abc import Iterable
from contextlib import suppress
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cache

from django.utils import timezone

from accesstariff.core.values import wanted
from accesstariff.core.values.errors import Missing, Refusal
from accesstariff.core.values.money import ZERO, cents, total
from accesstariff.core.values.periods import Period, add_months
from billing.receivables.models import Entry, Kind, LegalRate, Notice
from billing.receivables.models.ledger import DEPOSITS
from billing.receivables.rules.interest import Accrual, daily_interest, lawful_factor, yearly_interest
from billing.receivables.selectors.ledger import bills, deposits_held, legal_rate, payments
from billing.receivables.selectors.position import Position, books_of, position
from carriers.accounts.models import Account
from carriers.accounts.selectors import account_book
from carriers.tariffs.rules.terms.receivables import DepositTerms
from carriers.tariffs.selectors import carrier_book

BILLS_AVERAGED = 3


def deposit_terms(account: Account, day: date) -> DepositTerms:
    return account_book(account, day).required(DepositTerms, day)


def deposit_cap(account: Account, day: date, estimate: Decimal | None = None) -> Decimal:
    """The tariff's months of charges, by an `estimate` for one month or else by the latest bills."""
    months = deposit_terms(account, day).months
    if estimate:
        return months * estimate
    latest = bills().filter(account=account, entry_date__lte=day).select_related("invoice")[:BILLS_AVERAGED]
    if not latest:
        raise Refusal(f"{account.number} has no bills yet. Give an estimate of its monthly charges.")
    late_charges = total(bill.invoice.late_charges for bill in latest if bill.invoice)
    charges = total(bill.amount for bill in latest) - late_charges
    return cents(Fraction(charges) * months / len(latest))


def deposit_room(account: Account, day: date, estimate: Decimal | None = None) -> Decimal:
    """How much more the tariff's cap allows, beside the deposits that are held."""
    held = total(deposit.amount for deposit in deposits_held().filter(account=account))
    return max(ZERO, deposit_cap(account, day, estimate) - held)


def deposit_unpaid(demand: Notice) -> Decimal:
    """What is still owed on a demand. A deposit that has since been given back still counts as paid."""
    received = Entry.objects.standing().filter(account=demand.account, kind__in=DEPOSITS)
    since = received.filter(entry_date__gte=demand.mailed_date)
    today = timezone.localdate()
    guarantees = demand.account.guarantees.filter(signed_date__gte=demand.mailed_date)
    promised = total(each.amount for each in guarantees if each.is_in_force(today))
    return max(ZERO, (demand.amount or ZERO) - total(deposit.amount for deposit in since) - promised)


def next_due(demand: Notice) -> date:
    """The day of the first installment that is not paid in full."""
    paid = (demand.amount or ZERO) - deposit_unpaid(demand)
    for day, amount in demand.schedule:
        paid -= amount
        if paid < 0:
            return day
    return demand.last_date


def candidates_deposit(account: Account, day: date) -> Decimal:
    """What a political candidate must have on deposit: the tariff's months of its latest bill."""
    terms = deposit_terms(account, day)
    latest = bills().filter(account=account, entry_date__lte=day).first()
    if not terms.follows_candidates_bills:
        raise Refusal("The tariff has no rule for political candidates.")
    if latest is None:
        raise Refusal(f"{account.number} has no bills yet. Give an estimate of its monthly charges.")
    return terms.months * latest.amount


def advance_unpaid(request: Notice) -> Decimal:
    since = payments().filter(account=request.account, entry_date__gte=request.mailed_date)
    return max(ZERO, (request.amount or ZERO) - total(payment.amount for payment in since))


def deposit_interest(deposit: Entry, through: date) -> list[Accrual]:
    account = deposit.account
    received = deposit.entry_date
    state = deposit.account.carrier.state
    book = account_book(account, through)
    terms = deposit_terms(account, through)

    def factor_on(day: date) -> Fraction:
        if terms.interest:
            return lawful_factor(book, terms.interest, day, legal_rate(state))
        kind = LegalRate.Kind.DEPOSIT
        factor = legal_rate(state, kind).daily_factor(day)
        if factor is None:
            reason = (
                f"Deposits under {book.code} earn the legal rate, and {state} has none entered for {day}."
            )
            raise Missing(reason, wanted.LegalRate(state, kind))
        return factor

    if terms.compounded == "yearly":
        return list(yearly_interest(deposit.amount, factor_on, Period(received, through)))
    return [daily_interest(deposit.amount, factor_on(received), received, through)]


def return_entries(deposit: Entry, day: date, kind: Kind) -> list[Entry]:
    """The unsaved entries that give a deposit back with its interest."""
    accruals = deposit_interest(deposit, day)
    interest = total(each.amount for each in accruals)
    working = "\n".join(each.words for each in accruals)
    same = {"account": deposit.account, "entry_date": day, "concerns": deposit}
    entries = []
    if interest:
        entries.append(Entry(kind=Kind.DEPOSIT_INTEREST, amount=interest, reason=working, **same))
    entries.append(Entry(kind=kind, amount=deposit.amount + interest, **same))
    return entries


def is_returnable(deposit: Entry, day: date) -> bool:
    return bool(returnable([deposit], day))


def returnable(deposits: Iterable[Entry], day: date) -> list[Entry]:
    """Those whose service has ended, or whose customer has paid promptly for as long as the tariff asks."""
    read = cache(carrier_book)
    candidates = []
    since = {}
    for deposit in deposits:
        account = deposit.account
        if account.end_date and account.end_date < day:
            candidates.append(deposit)
            continue
        with suppress(Missing):
            terms = read(account.arrangement_on(day).tariff, account.carrier).required(DepositTerms, day)
            start = add_months(day, -terms.prompt_months)
            if deposit.entry_date <= start:
                candidates.append(deposit)
                since[account.pk] = start
    ledgers = books_of(Account.objects.filter(pk__in=since))
    late = {each.pk for each, books in ledgers if not _was_prompt(books.on(day), since[each.pk])}
    return [deposit for deposit in candidates if deposit.account_id not in late]


def paid_promptly(account: Account, since: date, day: date) -> bool:
    """Whether nothing undisputed was overdue between the two days."""
    return _was_prompt(position(account, day), since)


def _was_prompt(standing: Position, since: date) -> bool:
    return all(
        debt.was_paid_by(max(debt.due_date, since))
        for debt in standing.debts
        if debt.due_date < standing.day and not (debt.is_refund or debt.is_disputed or debt.granted_in)
    )
