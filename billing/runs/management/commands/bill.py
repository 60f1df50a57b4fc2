from typing import Any

from django.core.management.base import CommandParser

from accesstariff.core.commands import ProjectCommand, option
from accesstariff.core.values import cells
from billing.invoices.selectors import invoice_json, invoice_text
from billing.runs.selectors.periods import accounts_due
from billing.runs.services.billing import accounts_bill, missing_pdfs_write
from carriers.accounts.selectors import accounts_named

SOME_HELD = 3


class Command(ProjectCommand):
    help = "Draft every bill that is owed by a date. Exits with 3 if an account is held."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--date", required=True, help="The last bill date to bill, and the mailing date.")
        parser.add_argument("--account", help="Bill only this account.")
        parser.add_argument("--issue", action="store_true", help="Issue the bills and write their PDFs.")

    def handle(self, *, account: str | None, issue: bool, **options: Any) -> None:
        day = option(options, "date", cells.day)
        accounts = accounts_due(accounts_named(account), day)
        missing_pdfs_write()
        invoices = []
        held = []
        for each, run in accounts_bill(accounts=accounts, day=day, issue=issue):
            self.progress(f"{'Held' if run.holds else 'Billed'} {each.number}")
            invoices += run.invoices
            if run.holds:
                held.append({"account": each.number, "reason": run.reason})
        lines = [
            *map(invoice_text, invoices),
            *(f"{hold['account']} is held. {hold['reason']}" for hold in held),
        ]
        data = {"invoices": [invoice_json(invoice) for invoice in invoices], "held": held}
        self.result(data, *(lines or ["There was nothing new to bill."]))
        if held:
            raise SystemExit(SOME_HELD)
