from typing import Any

from django.contrib import admin

from accesstariff.core.output.spreadsheets import Worksheet
from accesstariff.core.users import StaffRequest
from accesstariff.core.values.money import total
from accesstariff.core.web.list_parts import VisibleFilter
from accesstariff.core.web.menu import Menu
from accesstariff.core.web.reports import ReportScreen
from accesstariff.core.web.screens import TrackedScreen
from billing.reports.forms import JournalForm
from billing.reports.models.journal import AccountCode, Journal
from billing.reports.selectors.journal import account_totals, journal_lines

LINES_SHOWN = 200


@admin.register(AccountCode)
class AccountCodeAdmin(TrackedScreen):
    list_display = ["ledger_account", "code", "carrier"]
    list_filter = [("carrier", VisibleFilter)]
    list_select_related = ["carrier"]
    search_fields = ["code", "ledger_account"]

    def get_form(self, request: StaffRequest, *args: Any, **kwargs: Any) -> Any:
        form = super().get_form(request, *args, **kwargs)
        if field := form.base_fields.get("carrier"):
            field.required = request.user.carrier_limit is not None
        return form


@admin.register(Journal)
class JournalAdmin(ReportScreen):
    menu = Menu("Assurance", 20, "account_balance")
    filters = JournalForm
    template = "checks/journal.html"

    def figures(self, request: StaffRequest, **chosen: Any) -> dict[str, Any]:
        lines = list(journal_lines(chosen["period"], user=request.user, carrier=chosen["carrier"]))
        totals = account_totals(lines)
        return {
            "lines": lines[:LINES_SHOWN],
            "left_out": len(lines[LINES_SHOWN:]),
            "totals": totals,
            "debits": total(row.debit for row in totals),
            "credits": total(row.credit for row in totals),
            "uncoded": list(dict.fromkeys(row.account for row in totals if not row.code)),
        }

    def worksheets(self, request: StaffRequest, **chosen: Any) -> list[Worksheet]:
        lines = journal_lines(user=request.user, **chosen)
        rows = ([*start, account.label, debit, credit] for *start, account, debit, credit in lines)
        header = [
            "Date",
            "Journal entry",
            "Carrier",
            "Description",
            "Account code",
            "Account",
            "Debit",
            "Credit",
        ]
        return [Worksheet("Journal", header, rows)]
