from functools import cached_property
from typing import Any

from rest_framework import serializers

from accesstariff.core.api.deleting import Deletable
from accesstariff.core.api.resources import Editable
from accesstariff.core.api.serializers import RecordSerializer
from billing.summaries.models import (
    LineOutage,
    LostRecords,
    MeetPoint,
    OfficeShare,
    ResaleReport,
    TandemCount,
    TrafficStudy,
    UnmeasuredLine,
    UsageSummary,
)
from billing.summaries.selectors.doubts import Doubt, doubts_about

COUNTED = (
    "account day traffic minutes off_peak_minutes messages queries vertical_queries route feature_group "
    "minute_class lata is_transit is_secondary service"
)
SUMMARY = f"office first_day jurisdiction {COUNTED}"


class UsageSummarySerializer(RecordSerializer):
    warnings = serializers.SerializerMethodField(help_text="Such as that calls cover the same day.")

    class Meta:
        model = UsageSummary
        fields = ["id", *SUMMARY.split(), "warnings"]

    def get_warnings(self, summary: UsageSummary) -> list[str]:
        return [doubt.detail for doubt in self._doubts if doubt.summary == summary]

    @cached_property
    def _doubts(self) -> list[Doubt]:
        """Of a whole page at once."""
        shown: Any = self.parent.instance if self.parent else [self.instance]
        return doubts_about(UsageSummary.objects.filter(pk__in=[summary.pk for summary in shown]))


class UsageSummaries(Editable, Deletable):
    route = "usage-summaries"
    model = UsageSummary
    search = "account__number account__customer__name office__clli"
    fields = SUMMARY
    serializer_class = UsageSummarySerializer


class TandemCounts(Editable, Deletable):
    route = "tandem-counts"
    model = TandemCount
    search = "account__number account__customer__name tandem"
    fields = f"tandem {COUNTED}"


class OfficeShares(Editable, Deletable):
    route = "office-shares"
    model = OfficeShare
    search = "office__clli tandem"
    fields = "office tandem basis effective_date own whole"


class UnmeasuredLines(Editable, Deletable):
    route = "unmeasured-lines"
    model = UnmeasuredLine
    search = "account__number account__customer__name circuit office__clli"
    fields = (
        "account circuit office feature_group quantity calling measured start_date end_date route "
        "minute_class use"
    )


class LineOutages(Editable, Deletable):
    route = "line-outages"
    model = LineOutage
    search = "account__number account__customer__name line__circuit ticket"
    fields = "account line quantity reported_at restored_at cause ticket"


class TrafficStudies(Editable, Deletable):
    route = "traffic-studies"
    model = TrafficStudy
    search = "account__number account__customer__name office__clli"
    fields = (
        "office account feature_group traffic effective_date completion_ratio minutes_per_attempt "
        "terminating_ratio"
    )


class Losses(Editable, Deletable):
    route = "lost-records"
    model = LostRecords
    search = "office__clli reason"
    fields = "office start_date end_date reason is_partial"


class ResaleReports(Editable, Deletable):
    route = "resale-reports"
    model = ResaleReport
    search = "account__number account__customer__name"
    fields = "account office bill_date received_date outward_minutes inward_minutes"


class MeetPoints(Editable, Deletable):
    route = "meet-points"
    model = MeetPoint
    search = "account__number account__customer__name office__clli company circuit"
    fields = (
        "account office company circuit their_account method start_date end_date tariff issuer rates route "
        "billing_percent owns_tandem"
    )


RESOURCES = [
    UsageSummaries,
    TandemCounts,
    OfficeShares,
    UnmeasuredLines,
    LineOutages,
    TrafficStudies,
    Losses,
    ResaleReports,
    MeetPoints,
]
