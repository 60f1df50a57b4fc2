from typing import Any

from rest_framework import serializers

from accesstariff.core.api.deleting import Deletable
from accesstariff.core.api.reports import Report
from accesstariff.core.api.resources import Editable
from accesstariff.core.api.serializers import Figure, Money
from billing.demand import forms, printing
from billing.demand.models import CarrierRevenue, DemandReport, TariffYear, TrafficLimit, TrafficRatio
from billing.demand.selectors.demand import demand_by
from billing.demand.selectors.traffic import traffic_ratios
from billing.demand.selectors.worksheet import carrier_revenue


class DemandSerializer(serializers.Serializer):
    month = serializers.CharField(help_text="That of the bill, such as 2026-03.")
    carrier = serializers.CharField()
    customer = serializers.CharField()
    office = serializers.CharField()
    service = serializers.CharField()
    jurisdiction = serializers.CharField()
    direction = serializers.CharField()
    rate = serializers.CharField()
    name = serializers.CharField(help_text="Of the rate.")
    quantity = Figure(allow_null=True, help_text="Only in rows by rate.")
    unit = serializers.CharField()
    minutes = Figure(
        allow_null=True, help_text="Like queries and circuits, only in rows that are not by rate."
    )
    queries = Figure(allow_null=True)
    circuits = Figure(allow_null=True)
    amount = Money(help_text="Billed.")
    collected = Money()


class Demands(Report):
    """Demand and revenue on the issued bills, `by` any of its dimensions. The others are empty."""

    route = "demand"
    shown_by = DemandReport
    filters = forms.DemandForm
    serializer_class = DemandSerializer

    def page(self, **chosen: Any) -> Any:
        rows: Any = [printing.demand_values(row) for row in demand_by(user=self.request.user, **chosen)]
        return self.paginate_queryset(rows)


class TariffYears(Report):
    """Each carrier's demand and revenue by rate, by default for the last whole year from July to June."""

    route = "tariff-year"
    shown_by = TariffYear
    filters = forms.TariffYearForm
    serializer_class = DemandSerializer

    def page(self, **chosen: Any) -> Any:
        rows: Any = demand_by(printing.BY_ELEMENT, user=self.request.user, **chosen)
        return self.paginate_queryset([printing.demand_values(row) for row in rows])


class CarrierRevenueSerializer(serializers.Serializer):
    carrier = serializers.CharField()
    service = serializers.CharField()
    is_access_revenue = serializers.BooleanField()
    interstate = Money(source="amounts.interstate")
    voip = Money(source="amounts.voip")
    intrastate = Money(source="amounts.intrastate")
    local = Money(source="amounts.local")
    no_jurisdiction = Money(source="unplaced")
    amount = Money()
    collected = Money()


class CarrierRevenues(Report):
    """A worksheet for Form 499, by default for the last calendar year. It is not the form."""

    route = "carrier-revenue"
    shown_by = CarrierRevenue
    filters = forms.CalendarYearForm
    serializer_class = CarrierRevenueSerializer

    def page(self, **chosen: Any) -> Any:
        rows: Any = carrier_revenue(user=self.request.user, **chosen)
        return self.paginate_queryset(rows)


class TrafficRatioSerializer(serializers.Serializer):
    month = serializers.CharField(help_text="That of the calls, such as 2026-03.")
    office = serializers.CharField()
    originating = Figure()
    terminating = Figure()
    ratio = Figure(allow_null=True, help_text="Null if there are no originating minutes.")
    interstate_originating = Figure()
    interstate_terminating = Figure()
    interstate_ratio = Figure(allow_null=True)
    unplaced = Figure(help_text="Minutes that neither their numbers nor a PIU can place.")
    warning = serializers.CharField()


class TrafficRatios(Report):
    """Each office's terminating minutes over its originating ones, by calendar month."""

    route = "traffic-ratio"
    shown_by = TrafficRatio
    filters = forms.TrafficForm
    serializer_class = TrafficRatioSerializer

    def page(self, **chosen: Any) -> Any:
        rows: Any = [printing.traffic_values(row) for row in traffic_ratios(user=self.request.user, **chosen)]
        return self.paginate_queryset(rows)


class TrafficLimits(Editable, Deletable):
    route = "traffic-limits"
    model = TrafficLimit
    search = "citation"
    fields = "regulation start_date ratio months least_minutes needs_revenue_sharing citation"


RESOURCES = [Demands, TariffYears, CarrierRevenues, TrafficRatios, TrafficLimits]
