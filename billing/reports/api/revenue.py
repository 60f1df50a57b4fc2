from typing import Any

from rest_framework import serializers

from accesstariff.core.api.reports import Report
from accesstariff.core.api.serializers import Figure, Money
from billing.reports.forms import RevenueForm
from billing.reports.models.revenue import RevenueReport
from billing.reports.selectors.revenue import revenue_by


class RevenueSerializer(serializers.Serializer):
    name = serializers.CharField(help_text="The month, customer, office, jurisdiction or rate.")
    recurring = Money()
    one_time = Money()
    usage = Money()
    adjustments = Money()
    late_charges = Money()
    revenue = Money()
    minutes = Figure()


class Revenue(Report):
    """Revenue and minutes of the issued bills. By default by month, for the last twelve."""

    route = "revenue"
    shown_by = RevenueReport
    filters = RevenueForm
    serializer_class = RevenueSerializer

    def page(self, **chosen: Any) -> Any:
        rows = revenue_by(user=self.request.user, **chosen).items()
        return self.paginate_queryset(
            [
                {"name": name, **row.amounts, "revenue": row.revenue, "minutes": row.minutes}
                for name, row in rows
            ]
        )
