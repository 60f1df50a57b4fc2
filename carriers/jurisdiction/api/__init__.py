from carriers.jurisdiction.api.quarter import QuarterlyReports
from carriers.jurisdiction.api.reports import (
    Factors,
    LadderSteps,
    Reminders,
    ReminderWordings,
    ReportRequests,
)

RESOURCES = [Factors, ReportRequests, Reminders, LadderSteps, ReminderWordings, QuarterlyReports]
