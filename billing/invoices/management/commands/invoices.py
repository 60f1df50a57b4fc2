from typing import Any

from django.core.management.base import CommandParser

from accesstariff.core.commands import ProjectCommand
from billing.invoices.selectors.invoices import invoice_json, invoice_text, issued_invoices
from billing.invoices.services import invoice_pdf_write
from carriers.accounts.selectors import accounts_named


class Command(ProjectCommand):
    help = "List the issued invoices, oldest first."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--account", help="Only this account's.")

    def handle(self, *, account: str | None, **options: Any) -> None:
        invoices = issued_invoices().filter(account__in=accounts_named(account)).order_by("bill_date", "pk")
        for invoice in invoices:
            invoice_pdf_write(invoice=invoice)
        self.result(
            {"invoices": [invoice_json(invoice) for invoice in invoices]}, *map(invoice_text, invoices)
        )
