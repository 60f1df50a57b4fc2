from carriers.jurisdiction.models.reports import FactorReport
from carriers.jurisdiction.models.requests import LadderStep, Reminder, ReportRequest, TakenStep
from carriers.jurisdiction.models.wording import ReminderWording

__all__ = ["FactorReport", "LadderStep", "Reminder", "ReminderWording", "ReportRequest", "TakenStep"]
