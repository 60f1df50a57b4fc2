from collections.abc import Iterator
from datetime import date

from accesstariff.core.db.records import visible
from accesstariff.core.values.periods import Period, add_months
from accesstariff.core.web.charts import Chart
from billing.invoices.selectors import issued_invoices
from billing.reports.selectors.revenue import revenue_by
from billing.reports.selectors.revenue_sums import SECTIONS
from carriers.directory.models import User


def charts(user: User, today: date) -> Iterator[Chart]:
    latest = visible(issued_invoices(), user).values_list("bill_date", flat=True).first()
    if not (latest and user.has_perm("invoices.view_invoice")):
        return
    year = Period(add_months(latest, -11, 1), add_months(latest, 1, 1))
    rows = revenue_by("month", year, user=user).values()
    series = {title: [row.amounts[section] for row in rows] for section, title in SECTIONS.items()}
    yield Chart("Billed revenue by month", [f"{m.start:%b %Y}" for m in year.months()], series, "stacked")
