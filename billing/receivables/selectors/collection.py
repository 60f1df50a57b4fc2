"""What has not been sent, and what is about to be barred."""

from datetime import date

from django.db.models import Exists, OuterRef, QuerySet, Subquery

from accesstariff.core.periods import add_months
from billing.invoices.models import Invoice
from billing.invoices.selectors import issued_invoices
from billing.receivables.models import Delivery, OpenItem
from carriers.tariffs.book import RateBook
from carriers.tariffs.terms.billing import LimitationTerms


def unsent_invoices() -> QuerySet[Invoice]:
    return issued_invoices().exclude(Exists(Delivery.objects.filter(invoice=OuterRef("pk"), error="")))


def barred_after(book: RateBook, incurred: date) -> date | None:
    """The last day of the tariff's limitation period for a charge, if it has one."""
    terms = book.terms(LimitationTerms, incurred)
    return add_months(incurred, 12 * terms.years) if terms else None


def first_charged(items: QuerySet[OpenItem]) -> dict[int, date]:
    """By account, the first day that the oldest of these bills charges for."""
    invoice = Invoice.objects.filter(number=OuterRef("number"), account=OuterRef("account")).order_by()
    own = items.exclude(number="").annotate(start=Subquery(invoice.values("start_date")))
    newest_first = own.order_by("-bill_date").values_list("account", "bill_date", "start")
    return {account: start or add_months(day, -1) for account, day, start in newest_first if day}
