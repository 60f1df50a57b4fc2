"""What has not been sent, and what is about to be barred."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Count, Exists, OuterRef, Q, QuerySet, Subquery, Sum

from accesstariff.core.db.records import visible
from accesstariff.core.values.periods import add_months
from billing.invoices.models import Invoice
from billing.invoices.selectors import issued_invoices
from billing.receivables.models import Delivery, OpenItem
from carriers.accounts.selectors import accounts_matching
from carriers.directory.models import Carrier, User
from carriers.tariffs.rules.book import RateBook
from carriers.tariffs.rules.terms.billing import LimitationTerms


def unsent_invoices() -> QuerySet[Invoice]:
    return issued_invoices().exclude(_is_sent())


def mailing_dates(
    user: User,
    *,
    q: str = "",
    carrier: Carrier | None = None,
    first: date | None = None,
    last: date | None = None,
    unsent: bool = False,
) -> QuerySet[Invoice, date]:
    """The mailing dates of the invoices that match, newest first."""
    invoices = visible(unsent_invoices() if unsent else issued_invoices(), user)
    invoices = invoices.filter(mailed_date__range=(first or date.min, last or date.max))
    if carrier:
        invoices = invoices.filter(account__in=carrier.accounts.values("pk"))
    if q:
        numbered = Invoice.objects.filter(number__icontains=q).values("pk")
        invoices = invoices.filter(Q(account__in=accounts_matching(q, user)) | Q(pk__in=numbered))
    return invoices.order_by("-mailed_date").values_list("mailed_date", flat=True).distinct()


class Mailing(NamedTuple):
    mailed_date: date
    invoices: int
    charges: Decimal
    unsent: int


@dataclass(frozen=True)
class Mailings:
    """The totals of some mailing dates. Only those that are read are added up, such as one page of them."""

    user: User
    days: list[date]

    def __len__(self) -> int:
        return len(self.days)

    def __getitem__(self, window: slice) -> list[Mailing]:
        return list(Mailings(self.user, self.days[window]))

    def __iter__(self) -> Iterator[Mailing]:
        by_day = visible(issued_invoices(), self.user).filter(mailed_date__in=self.days).values("mailed_date")
        sums = by_day.annotate(
            invoices=Count("pk"), charges=Sum("total"), unsent=Count("pk", filter=~_is_sent())
        )
        return (Mailing(**run) for run in sums.order_by("-mailed_date"))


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
    first_days = {}
    for account_id, bill_date, start in newest_first:
        if bill_date:
            first_days[account_id] = start or add_months(bill_date, -1)  # An opening item has no invoice.
    return first_days
