"""Customers pay: most on time, one late, one short."""

from datetime import date, timedelta

from accesstariff.core.money import cents
from accesstariff.demo.year import Demo
from billing.invoices.selectors import issued_invoices
from billing.receivables.models import Entry, Kind
from billing.receivables.services.ledger import payment_record

LATE, SHORT = "U-200", "C-200"


def month(demo: Demo, day: date) -> None:
    for invoice in issued_invoices().exclude(
        number__in=Entry.objects.filter(kind=Kind.PAYMENT).values("reference")
    ):
        number = invoice.heading.account
        received = invoice.due_date + timedelta(demo.random.randint(6, 20) if number == LATE else -6)
        amount = cents(invoice.total * 9 / 10) if number == SHORT else invoice.total
        if received <= day and amount > 0:
            payment_record(account=invoice.account, day=received, amount=amount, reference=invoice.number)
