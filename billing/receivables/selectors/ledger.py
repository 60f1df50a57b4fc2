from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import Q, QuerySet

from accesstariff.core.values.money import total
from billing.receivables.models import Entry, Kind, LegalRate
from billing.receivables.models.ledger import BILLS, DEPOSITS, EntryQuerySet
from billing.receivables.rules.interest import YearlyRate
from carriers.accounts.models import Account

WIDEST_PADDING = 20  # of a check's number, with zeros


def balance(account: Account, day: date = date.max) -> Decimal:
    """What the customer owes at the end of `day`. Deposits are held apart from it."""
    return total(entry.owed for entry in account.entries.filter(entry_date__lte=day))


def bills() -> EntryQuerySet:
    """The entries of invoices that are not void, whichever system issued them."""
    return Entry.objects.standing().filter(kind__in=BILLS)


def deposits_held() -> EntryQuerySet:
    returns = Entry.objects.standing().filter(kind__in=(Kind.DEPOSIT_CREDIT, Kind.DEPOSIT_REFUND))
    return Entry.objects.standing().filter(kind__in=DEPOSITS).exclude(pk__in=returns.values("concerns"))


def payments() -> EntryQuerySet:
    return Entry.objects.standing().filter(kind=Kind.PAYMENT)


def check_spellings(payment: Entry) -> set[str]:
    """The ways in which its check's number may be stored."""
    key = payment.check_key
    padded = {sign + key.zfill(width) for sign in ("", "#", "# ") for width in range(WIDEST_PADDING + 1)}
    return {payment.check_number, key.lower(), f"{key}.0", *padded}


def number_spellings(number: str) -> set[str]:
    """The ways in which an invoice's number may be stored. An index finds these, and not any case."""
    return {number, number.upper(), number.lower()}


def with_check_number(records: QuerySet[Any], payment: Entry) -> QuerySet[Any]:
    """Those that have its check's number, asked for as the index has it.

    Read them apart from other conditions, or SQLite would go through all the customer's payments.
    """
    return records.filter(check_number__in=check_spellings(payment)).exclude(check_number="").order_by()


def numbered_like(payment: Entry) -> EntryQuerySet:
    """The customer's payments that have this check's number, on any day."""
    if not payment.check_key:
        return payments().none()
    ids = list(with_check_number(Entry.objects.all(), payment).values_list("pk", flat=True))
    return payments().filter(pk__in=ids, account__customer=payment.account.customer_id)


def same_check(payment: Entry) -> EntryQuerySet:
    """All the standing parts of the check that a payment came from."""
    is_part = Q(pk=payment.pk) | Q(
        pk__in=numbered_like(payment).filter(entry_date=payment.entry_date).values("pk")
    )
    if payment.receipt:
        is_part |= Q(receipt=payment.receipt)
    return payments().filter(is_part)


def legal_rate(state: str, kind: str = LegalRate.Kind.MAXIMUM) -> YearlyRate:
    rates = LegalRate.objects.filter(state=state, kind=kind)
    return YearlyRate(list(rates.values_list("effective_date", "percent")))
