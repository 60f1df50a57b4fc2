"""Who may see and change usage that is not one row a call."""

from accesstariff.core.db.policies import Policy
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

POLICIES = [
    Policy(UsageSummary),
    Policy(TandemCount),
    Policy(OfficeShare),
    Policy(UnmeasuredLine),
    Policy(LineOutage),
    Policy(TrafficStudy),
    Policy(LostRecords),
    Policy(ResaleReport),
    Policy(MeetPoint),
]
