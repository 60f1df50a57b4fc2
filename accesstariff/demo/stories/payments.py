"""Customers pay: most on time, one late, one short."""

from datetime import date, timedelta

from accesstariff.core.money import cents
from accesstariff.demo.year import Demo
from billing.invoices.selectors import issued_invoices
from billing.receivables.models import Payment

LATE, SHORT = "U-200", "C-200"


def month(demo: Demo, day: date) -> None:
    for invoice in issued_invoices().exclude(number__in=Payment.objects.values("reference")):
        number = invoice.heading.account
        received = invoice.due_date + timedelta(demo.random.randint(6, 20) if number == LATE else -6)
        amount = cents(invoice.total * 9 / 10) if number == SHORT else invoice.total
        if received <= day and amount > 0:
            Payment.objects.create(
                account=invoice.account, received_date=received, amount=amount, reference=invoice.number
            )
