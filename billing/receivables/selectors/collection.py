"""What has not been sent, and what is about to be barred."""

from collections.abc import Iterable
from datetime import date
from typing import Any

from django.db.models import Count, Exists, OuterRef, QuerySet, Subquery, Sum

from accesstariff.core.periods import add_months
from accesstariff.core.records import visible
from billing.invoices.models import Invoice
from billing.invoices.selectors import issued_invoices
from billing.receivables.models import Delivery, OpenItem
from carriers.tariffs.book import RateBook
from carriers.tariffs.terms.billing import LimitationTerms


def unsent_invoices() -> QuerySet[Invoice]:
    return issued_invoices().exclude(_is_sent())


def mailing_dates(user: Any) -> list[date]:
    """Newest first."""
    invoices = visible(issued_invoices(), user).order_by("-mailed_date")
    return list(invoices.values_list("mailed_date", flat=True).distinct())


def mailings(user: Any, days: Iterable[date]) -> list[Any]:
    """The count and the charges of each day's invoices, and how many are unsent."""
    by_day = visible(issued_invoices(), user).filter(mailed_date__in=days).values("mailed_date")
    sums = by_day.annotate(count=Count("pk"), charges=Sum("total"), unsent=Count("pk", filter=~_is_sent()))
    return list(sums.order_by("-mailed_date"))


def _is_sent() -> Exists:
    return Exists(Delivery.objects.filter(invoice=OuterRef("pk"), error=""))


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
