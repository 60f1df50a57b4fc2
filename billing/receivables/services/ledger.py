"""Writing to the ledger."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError
from django.db import transaction

from accesstariff.core.errors import Refusal
from accesstariff.core.money import ZERO, dollars, total
from billing.invoices.models import Invoice
from billing.receivables.models import Entry, Kind, Notice
from billing.receivables.selectors.ledger import balance, bills
from billing.receivables.selectors.position import position
from billing.receivables.services.open_items import open_items_refresh
from billing.receivables.statement import closing_entries
from carriers.accounts.models import Account
from carriers.accounts.selectors import account_book
from carriers.tariffs.terms.receivables import NettingTerms

RETURNS = (Kind.DEPOSIT_INTEREST, Kind.DEPOSIT_CREDIT, Kind.DEPOSIT_REFUND)


class Part(NamedTuple):
    """What a check pays on one account, or on one of its bills."""

    account: Account
    amount: Decimal
    reference: str = ""


def lock(account: Account) -> None:
    """Wait for the bill run, and for others who write to this account's ledger."""
    Account.objects.select_for_update(no_key=True).values("pk").get(pk=account.pk)


def post(account: Account, entries: Sequence[Entry], user: Any, *, since: date = date.max) -> None:
    """Save entries under the account's lock. `since` dates a change to a dispute that goes with them."""
    lock(account)
    for entry in entries:
        entry.recorded_by = user
        try:
            # Of the constraints, a user can break only the one on payment IDs.
            entry.full_clean(validate_constraints=bool(entry.payment_id))
        except ValidationError as error:
            raise Refusal(f"{account.number}: {' '.join(error.messages)}") from None
        entry.save()
    open_items_refresh(account=account, since=min([since, *(entry.entry_date for entry in entries)]))


def post_one(entry: Entry, user: Any) -> Entry:
    post(entry.account, [entry], user)
    return entry


@transaction.atomic
def invoice_post(*, invoice: Invoice, user: Any = None) -> None:
    own = Entry(
        account=invoice.account,
        kind=Kind.INVOICE,
        entry_date=invoice.bill_date,
        due_date=invoice.due_date,
        amount=invoice.total,
        reference=invoice.number,
    )
    entries = [own, *closing_entries(invoice.account, invoice.period)]
    for entry in entries:
        entry.invoice = invoice
    post(invoice.account, entries, user)


@transaction.atomic
def invoices_unpost(*, invoices: Sequence[Invoice], reason: str, user: Any = None) -> None:
    """Take an account's void invoices out of the ledger on their own dates, which their successors have."""
    entries = list(Entry.objects.standing().filter(invoice__in=invoices))
    for entry in entries:
        if entry.kind == Kind.INVOICE:
            _check_unattached(entry)
    post(invoices[0].account, [reversal_of(entry, entry.entry_date, reason) for entry in entries], user)


@transaction.atomic
def payment_record(
    *,
    account: Account,
    day: date,
    amount: Decimal,
    reference: str = "",
    check_number: str = "",
    payment_id: str = "",
    user: Any = None,
) -> Entry:
    entry = Entry(account=account, kind=Kind.PAYMENT, entry_date=day, amount=amount, reference=reference)
    entry.check_number, entry.payment_id = check_number, payment_id
    return post_one(entry, user)


@transaction.atomic
def check_record(
    *, day: date, amount: Decimal, parts: Sequence[Part], check_number: str = "", user: Any = None
) -> list[Entry]:
    """One check, spread over accounts and bills."""
    if (spread := total(part.amount for part in parts)) != amount:
        raise Refusal(f"The parts add up to {dollars(spread)}, and the payment is {dollars(amount)}.")
    if not parts:
        raise Refusal("Give an amount above zero.")
    parts = sorted(parts, key=lambda part: part.account.pk)
    for part in parts:
        lock(part.account)
    same = Entry.objects.standing().filter(kind=Kind.PAYMENT, entry_date=day, check_number=check_number)
    if check_number and same.filter(account__in=[part.account for part in parts]).exists():
        raise Refusal(f"Check {check_number} of {day} is already in the ledger.")
    check = {"kind": Kind.PAYMENT, "entry_date": day, "check_number": check_number}
    return _post_by_account([Entry(**check, **part._asdict()) for part in parts], user)


@transaction.atomic
def credit_give(
    *, account: Account, day: date, amount: Decimal, reason: str, bill: Entry | None = None, user: Any = None
) -> Entry:
    lock(account)
    return post_one(_against(bill, Kind.CREDIT, account, day, amount, required(reason)), user)


@transaction.atomic
def balance_write_off(
    *, account: Account, day: date, amount: Decimal, reason: str, bill: Entry | None = None, user: Any = None
) -> Entry:
    lock(account)
    entry = _against(bill, Kind.WRITE_OFF, account, day, amount, required(reason))
    _check_owed(entry)
    return post_one(entry, user)


@transaction.atomic
def bill_net(*, bill: Entry, amount: Decimal, reason: str, user: Any = None) -> Entry:
    """Set a bill off against receivables that the carrier bought from the customer, due on the same day."""
    account, day = bill.account, bill.due_date or bill.entry_date
    lock(account)
    book = account_book(account, day)
    if (terms := book.terms(NettingTerms, day)) is None:
        raise Refusal(f"Tariff {book.code} does not allow netting.")
    if not account.notices.filter(kind=Notice.Kind.NETTING, closed_date=None, last_date__lte=day).exists():
        raise Refusal(f"Netting needs {terms.days} days' notice before the bill's due date, {day}.")
    entry = _against(bill, Kind.NETTING, account, day, amount, required(reason))
    _check_owed(entry)
    return post_one(entry, user)


@transaction.atomic
def balance_refund(*, account: Account, day: date, amount: Decimal, reason: str, user: Any = None) -> Entry:
    lock(account)
    if amount > (most := max(ZERO, -max(balance(account, day), balance(account)))):
        raise Refusal(f"{account.number} is only {dollars(most)} in credit, on {day} or since.")
    entry = Entry(account=account, kind=Kind.REFUND, entry_date=day, amount=amount, reason=required(reason))
    return post_one(entry, user)


def entry_reverse(*, entry: Entry, day: date, reason: str, user: Any = None) -> Entry:
    """Undo a returned payment or a mistake. Interest then runs as if the entry had never been made."""
    return entries_reverse(entries=[entry], day=day, reason=reason, user=user)[0]


@transaction.atomic
def entries_reverse(*, entries: Sequence[Entry], day: date, reason: str, user: Any = None) -> list[Entry]:
    """All the parts of a returned check, or none."""
    others: list[Entry] = []
    for entry in sorted(entries, key=lambda entry: entry.account_id):
        lock(entry.account)
        _check_reversible(entry, day)
        if entry.kind in RETURNS:  # a deposit and its interest go back together
            others += Entry.objects.standing().filter(concerns=entry.concerns).exclude(pk=entry.pk)
    reversals = [reversal_of(entry, day, reason) for entry in (*others, *entries)]
    return _post_by_account(reversals, user)[len(others) :]


def reversal_of(entry: Entry, day: date, reason: str) -> Entry:
    kept = ("account", "kind", "reference", "check_number", "invoice", "concerns", "dispute")
    reversal = Entry(entry_date=day, amount=-entry.amount, reverses=entry, reason=required(reason))
    for field in kept:
        setattr(reversal, field, getattr(entry, field))
    return reversal


def required(reason: str) -> str:
    if not reason.strip():
        raise Refusal("Give a reason.")
    return reason.strip()


def check_bill(bill: Entry, account: Account, day: date) -> None:
    if not bills().filter(pk=bill.pk, account=account).exists():
        raise Refusal(f"{bill} is void, or is not a bill of {account.number}.")
    if day < bill.entry_date:
        raise Refusal(f"{day} is before the date of {bill.description}, {bill.entry_date}.")


def _post_by_account(entries: list[Entry], user: Any) -> list[Entry]:
    for account in dict.fromkeys(entry.account for entry in entries):
        post(account, [entry for entry in entries if entry.account == account], user)
    return entries


def _against(bill: Entry | None, kind: Kind, account: Account, day: date, amount: Decimal, why: str) -> Entry:
    entry = Entry(account=account, kind=kind, entry_date=day, amount=amount, reason=why)
    if bill:
        check_bill(bill, account, day)
        entry.concerns, entry.reference = bill, bill.reference
    return entry


def _check_owed(entry: Entry) -> None:
    for day in (entry.entry_date, date.max):
        debts = position(entry.account, day).debts
        owed = total(debt.unpaid for debt in debts if entry.reference in ("", debt.number))
        if entry.amount > owed:
            where = entry.reference or entry.account.number
            raise Refusal(f"Only {dollars(owed)} is unpaid on {where}, on {entry.entry_date} or since.")


def _check_reversible(entry: Entry, day: date) -> None:
    if entry.reverses_id or Entry.objects.filter(reverses=entry).exists():
        raise Refusal(f"{entry} is a reversal, or has been reversed. Make a new entry instead.")
    if entry.invoice:
        raise Refusal(f"{entry} belongs to {entry.invoice}. Void that instead.")
    if entry.dispute and entry.kind != Kind.REFUND:
        raise Refusal(f"{entry} belongs to the decision of a dispute. Reopen that instead.")
    if day < entry.entry_date:
        raise Refusal(f"{entry} cannot be reversed before its own date.")
    _check_unattached(entry)


def _check_unattached(entry: Entry) -> None:
    if dispute := entry.disputes.undecided().first():
        raise Refusal(f"{dispute} is open. First withdraw it, or decide it granting nothing.")
    if sequel := Entry.objects.standing().filter(concerns=entry).exclude(kind=Kind.REFUND).first():
        advice = "Reopen its dispute" if sequel.dispute_id else "Reverse that"
        raise Refusal(f"{sequel} rests on {entry.description}. {advice} first.")
