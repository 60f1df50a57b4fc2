"""Who is behind, what has not been sent, and what is about to be barred."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from django.db.models import Exists, OuterRef, Q, QuerySet, Sum

from accesstariff.core.errors import Missing
from accesstariff.core.periods import add_months
from billing.invoices.models import Invoice
from billing.invoices.selectors import issued_invoices
from billing.receivables.models import Delivery, Entry, Kind, LedgerAccount
from billing.receivables.models.ledger import SIDES
from billing.receivables.selectors.position import Position, position
from carriers.accounts.models import Account
from carriers.accounts.selectors import account_book
from carriers.tariffs.terms.billing import LimitationTerms

DEBITS = [Kind.INVOICE, *(kind for kind, (debit, _) in SIDES.items() if debit == LedgerAccount.RECEIVABLE)]
CREDITS = [kind for kind, (_, credit) in SIDES.items() if credit == LedgerAccount.RECEIVABLE]


def aging(accounts: QuerySet[Account], day: date) -> list[tuple[Account, dict[str, Decimal]]]:
    """The accounts that owe or are owed anything on `day`."""
    active = accounts.filter(Exists(Entry.objects.filter(account=OuterRef("pk")))).select_related("customer")
    rows = ((account, position(account, day).aging) for account in active)
    return [(account, amounts) for account, amounts in rows if any(amounts.values())]


def accounts_behind(accounts: QuerySet[Account], day: date) -> Iterator[tuple[Account, Position]]:
    """Those with an undisputed amount overdue. The database first rules out those plainly paid up."""
    entries = Entry.objects.filter(account__in=accounts, entry_date__lte=day)
    not_due = entries.filter(account=OuterRef("account"), reference=OuterRef("reference"), due_date__gte=day)
    sums = (
        entries.exclude(Exists(not_due))
        .values_list("account")
        .annotate(
            debits=Sum("amount", filter=Q(kind__in=DEBITS)), credits=Sum("amount", filter=Q(kind__in=CREDITS))
        )
        .order_by()
    )
    for account in accounts.filter(pk__in=[pk for pk, owed, paid in sums if (owed or 0) > (paid or 0)]):
        if (standing := position(account, day)).past_due:
            yield account, standing


def unsent_invoices() -> QuerySet[Invoice]:
    return issued_invoices().exclude(Exists(Delivery.objects.filter(invoice=OuterRef("pk"), error="")))


def barred_after(account: Account, incurred: date) -> date | None:
    """The last day of the tariff's limitation period for a charge, if it has one."""
    try:
        terms = account_book(account, incurred).terms(LimitationTerms, incurred)
    except Missing:  # the bill run reports it
        return None
    return add_months(incurred, 12 * terms.years) if terms else None


def first_charged(bill: Entry) -> date:
    return bill.invoice.start_date if bill.invoice else add_months(bill.entry_date, -1)
