from billing.summaries.models.agreements import MeetPoint, ResaleReport
from billing.summaries.models.counts import OfficeShare, TandemCount, UsageSummary
from billing.summaries.models.outages import LineOutage
from billing.summaries.models.unmeasured import LostRecords, TrafficStudy, UnmeasuredLine

__all__ = [
    "LineOutage",
    "LostRecords",
    "MeetPoint",
    "OfficeShare",
    "ResaleReport",
    "TandemCount",
    "TrafficStudy",
    "UnmeasuredLine",
    "UsageSummary",
]
