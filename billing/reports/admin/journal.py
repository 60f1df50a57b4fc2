from collections import defaultdict
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import Any

from django.contrib import admin
from django.http import HttpResponseBase

from accesstariff.core.output.spreadsheets import Worksheet
from accesstariff.core.users import StaffRequest
from accesstariff.core.values.errors import Refusal
from accesstariff.core.values.money import total
from accesstariff.core.web.charts import Chart
from accesstariff.core.web.list_parts import VisibleFilter
from accesstariff.core.web.menu import Menu
from accesstariff.core.web.reports import ReportScreen
from accesstariff.core.web.screens import TrackedScreen, page
from billing.receivables.models import LedgerAccount
from billing.reports.forms import JournalForm
from billing.reports.models.journal import AccountCode, Journal
from billing.reports.printing import iif_download, ledger_download, quickbooks_download
from billing.reports.rules.journal import Category
from billing.reports.rules.part32 import REVENUE
from billing.reports.selectors.books import closings_in, first_open_day
from billing.reports.selectors.codes import takes_default
from billing.reports.selectors.journal import JournalRow, account_totals, journal_rows

LINES_SHOWN = 200


@admin.register(AccountCode)
class AccountCodeAdmin(TrackedScreen):
    list_display = ["ledger_account", "service", "jurisdiction", "code", "name", "carrier"]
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
        period = chosen["period"]
        carrier = chosen["carrier"]
        rows = list(journal_rows(period, user=request.user, carrier=carrier, parted=True))
        totals = account_totals(row.line for row in rows)
        opens = first_open_day(request.user, carrier)
        notes = closings_in(period, request.user, carrier).exclude(notes="").values_list("month", "notes")
        return {
            "rows": rows[:LINES_SHOWN],
            "left_out": len(rows[LINES_SHOWN:]),
            "totals": totals,
            "debits": total(row.debit for row in totals),
            "credits": total(row.credit for row in totals),
            "first_open": max(opens, period.start) if opens < period.end else None,
            "notes": notes,
            "uncoded": _uncoded(row for row in rows if row.line.day >= opens),
            "chart": _revenue_chart(rows),
        }

    def worksheets(self, request: StaffRequest, **chosen: Any) -> list[Worksheet]:
        def cells(row: JournalRow) -> list[Any]:
            *start, account, debit, credit = row.line
            return [*start, account.label, debit, credit, row.month, row.service, row.jurisdiction]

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
        header += ["Month", "Service", "Jurisdiction"]
        return [Worksheet("Journal", header, map(cells, journal_rows(user=request.user, **chosen)))]

    @page("ledger.csv", button="General ledger")
    def for_ledger(self, request: StaffRequest) -> HttpResponseBase:
        return ledger_download(self._rows(request))

    @page("quickbooks.csv", button="QuickBooks Online")
    def for_quickbooks(self, request: StaffRequest) -> HttpResponseBase:
        return quickbooks_download(self._rows(request))

    @page("quickbooks.iif", button="QuickBooks Desktop")
    def for_desktop(self, request: StaffRequest) -> HttpResponseBase:
        return iif_download(self._rows(request))

    def _rows(self, request: StaffRequest) -> Iterator[JournalRow]:
        form = self.filter_form(request)
        if not form.is_valid():
            raise Refusal("Choose the days and a carrier on the page, and download again.")
        return journal_rows(user=request.user, **form.cleaned_data)


def _uncoded(rows: Iterable[JournalRow]) -> list[LedgerAccount]:
    """Where a carrier has a chart of its own, a default code may mean something else in it."""
    codes = list(AccountCode.objects.all())
    found = []
    for row in rows:
        own = [code for code in codes if code.carrier_id in (row.carrier_id, None)]
        if own and takes_default(row.line.account, Category(row.service, row.jurisdiction), own):
            found.append(row.line.account)
    return list(dict.fromkeys(found))


def _revenue_chart(rows: list[JournalRow]) -> Chart | None:
    earned: dict[str, dict[str, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
    for row in rows:
        if row.line.account in REVENUE:
            earned[row.category or "Not parted"][row.month] -= row.line.amount
    months = sorted({row.month for row in rows})
    series = {title: [earned[title][month] for month in months] for title in sorted(earned)}
    kind: Any = "stacked" if months[1:] else "bar"
    return Chart("Revenue, with accruals and deferrals", months, series, kind) if series else None
