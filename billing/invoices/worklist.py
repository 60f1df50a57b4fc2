from collections.abc import Iterator
from datetime import date
from typing import Any

from django.db.models import Sum

from accesstariff.core.charts import Chart
from accesstariff.core.money import total
from accesstariff.core.periods import add_months
from accesstariff.core.records import visible
from billing.invoices.layout import SECTION_TITLES
from billing.invoices.selectors import issued_invoices
from billing.rating.lines import Section


def charts(user: Any, today: date) -> Iterator[Chart]:
    invoices = visible(issued_invoices(), user)
    latest = invoices.values_list("bill_date", flat=True).first()
    if not (latest and user.has_perm("invoices.view_invoice")):
        return
    months = [add_months(latest, back, 1) for back in range(-11, 1)]
    sums = invoices.filter(bill_date__gte=months[0]).values("bill_date").order_by()
    days: list[Any] = list(sums.annotate(*(Sum(section.value) for section in SECTION_TITLES)))
    series = {
        title: [
            total(day[f"{section}__sum"] for day in days if day["bill_date"].replace(day=1) == month)
            for month in months
        ]
        for section, title in SECTION_TITLES.items()
        if section != Section.TAXES
    }
    yield Chart("Billed revenue by month", [f"{month:%b %Y}" for month in months], series, "stacked")
