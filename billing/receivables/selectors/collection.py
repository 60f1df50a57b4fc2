"""What has not been sent, and what is about to be barred."""

from datetime import date

from django.db.models import Exists, OuterRef, QuerySet

from accesstariff.core.errors import Missing
from accesstariff.core.periods import add_months
from billing.invoices.models import Invoice
from billing.invoices.selectors import issued_invoices
from billing.receivables.models import Delivery, Entry
from carriers.accounts.models import Account
from carriers.accounts.selectors import account_book
from carriers.tariffs.terms.billing import LimitationTerms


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
