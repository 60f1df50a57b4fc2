"""Who may see and change factor reports, and the requests for them."""

from accesstariff.core.db.policies import Policy
from carriers.directory.models import User
from carriers.jurisdiction.models import FactorReport, LadderStep, Reminder, ReminderWording, ReportRequest


class FactorReportPolicy(Policy[FactorReport]):
    def is_changeable(self, record: FactorReport, user: User) -> bool:
        """Only a report in force can be edited, and not one that a bill run or a step of a case made."""
        is_developed = record.source == FactorReport.Source.DEVELOPED
        return record.state == FactorReport.State.ACCEPTED and not is_developed and not record.step


POLICIES = [
    FactorReportPolicy(FactorReport, has_files=True, is_never_deleted=True),
    Policy(ReportRequest, has_files=True, is_never_deleted=True),
    Policy(Reminder, part_of=ReportRequest),
    Policy(LadderStep, part_of=ReportRequest),
    Policy(ReminderWording),
]
