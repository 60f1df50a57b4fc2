from datetime import date
from decimal import Decimal

from accesstariff.core.money import total
from billing.receivables.arithmetic.interest import YearlyRate
from billing.receivables.models import Entry, Kind, LegalRate
from billing.receivables.models.ledger import BILLS, DEPOSITS, EntryQuerySet
from carriers.accounts.models import Account


def balance(account: Account, day: date = date.max) -> Decimal:
    """What the customer owes at the end of `day`. Deposits are held apart from it."""
    return total(entry.owed for entry in account.entries.filter(entry_date__lte=day))


def bills() -> EntryQuerySet:
    """The entries of invoices that are not void, whichever system issued them."""
    return Entry.objects.standing().filter(kind__in=BILLS)


def deposits_held() -> EntryQuerySet:
    returns = Entry.objects.standing().filter(kind__in=(Kind.DEPOSIT_CREDIT, Kind.DEPOSIT_REFUND))
    return Entry.objects.standing().filter(kind__in=DEPOSITS).exclude(pk__in=returns.values("concerns"))


def same_check(payment: Entry) -> EntryQuerySet:
    """All the parts of the check that a payment came from."""
    parts = Entry.objects.standing().filter(kind=Kind.PAYMENT, account__customer=payment.account.customer)
    return parts.filter(entry_date=payment.entry_date, check_number=payment.check_number).exclude(
        check_number=""
    )


def legal_rate(state: str, kind: str = LegalRate.Kind.MAXIMUM) -> YearlyRate:
    rates = LegalRate.objects.filter(state=state, kind=kind)
    return YearlyRate(list(rates.values_list("effective_date", "percent")))
