from typing import Any

from django.contrib import admin

from accesstariff.core.output.spreadsheets import Worksheet
from accesstariff.core.users import StaffRequest
from accesstariff.core.web.charts import Chart
from accesstariff.core.web.menu import Menu
from accesstariff.core.web.reports import ReportScreen
from billing.reports.forms import RevenueForm
from billing.reports.models.revenue import RevenueReport
from billing.reports.selectors.revenue import Rows, revenue_by
from billing.reports.selectors.revenue_sums import SECTIONS, Figures

BARS = 12
ROWS_SHOWN = 200


@admin.register(RevenueReport)
class RevenueAdmin(ReportScreen):
    menu = Menu("Assurance", 10, "bar_chart", "Reports")
    filters = RevenueForm
    template = "checks/revenue.html"

    def figures(self, request: StaffRequest, **chosen: Any) -> dict[str, Any]:
        by = chosen["by"]
        rows = revenue_by(user=request.user, **chosen)
        return {
            "by": by,
            "charts": _charts(by, rows),
            "sections": SECTIONS.values(),
            "rows": list(rows.items())[:ROWS_SHOWN],
            "left_out": max(len(rows) - ROWS_SHOWN, 0),
            "whole": sum(rows.values(), Figures()),
        }

    def worksheets(self, request: StaffRequest, **chosen: Any) -> list[Worksheet]:
        title = chosen["by"].capitalize()
        rows = revenue_by(user=request.user, **chosen)
        cells = ([name, *row.amounts.values(), row.revenue, row.minutes] for name, row in rows.items())
        return [Worksheet(title, [title, *SECTIONS.values(), "Revenue", "Minutes"], cells)]


def _charts(by: str, rows: Rows) -> list[Chart]:
    shown = rows if by == "month" else dict(list(rows.items())[:BARS])
    scope = f"by {by}"
    if len(shown) < len(rows):
        scope += f", the {BARS} with most revenue"
    # Empty sections stay, because a series takes its color from its place, here and on the home page.
    revenue = {title: [row.amounts[section] for row in shown.values()] for section, title in SECTIONS.items()}
    minutes = {"Minutes": [row.minutes for row in shown.values()]}
    return [
        Chart(f"Revenue {scope}", list(shown), revenue, "stacked"),
        Chart(f"Minutes {scope}", list(shown), minutes, unit=""),
    ]
