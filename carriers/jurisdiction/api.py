from typing import Any

from rest_framework.exceptions import ValidationError

from accesstariff.core.api.actions import action_calling
from accesstariff.core.api.resources import Editable, Resource
from carriers.jurisdiction import services
from carriers.jurisdiction.models import FactorReport, LadderStep, Reminder, ReminderWording, ReportRequest
from carriers.jurisdiction.services.reports import check_not_set_by_step


class Factors(Editable):
    route = "factors"
    model = FactorReport
    search = "account__number account__customer__name"
    fields = (
        "account kind applies_to service office percent received_date source quarter_date study_from "
        "study_through locked_from locked_through note"
    )
    read_only = "state request corrects"
    fixed = "account kind source"

    withdraw = action_calling(services.report_withdraw, "change", "reason in_error", name="withdraw")
    restore = action_calling(services.report_restore, "change", "reason", name="restore")

    def perform_create(self, serializer: Any) -> None:
        if serializer.validated_data.get("source") == FactorReport.Source.DEVELOPED:
            raise ValidationError({"source": ["The bill run develops these from calls."]})
        serializer.instance = services.report_add(report=FactorReport(**serializer.validated_data))

    def perform_update(self, serializer: Any) -> None:
        check_not_set_by_step(serializer.instance)  # which says where to go, as a bare 403 would not
        super().perform_update(serializer)

    def save_changes(self, serializer: Any) -> None:
        services.report_correct(report=serializer.instance, changes=serializer.validated_data)


class ReportRequests(Resource):
    """What each account owes for a quarter."""

    route = "report-requests"
    model = ReportRequest
    search = "account__number account__customer__name"
    read_only = "account quarter_date due_date"

    accept = action_calling(services.answer_accept, "change", name="accept")
    reject = action_calling(services.answer_reject, "change", "reason", name="reject")
    revoke_links = action_calling(services.links_revoke, "change", name="revoke_links")


class Reminders(Resource):
    route = "reminders"
    model = Reminder
    read_only = "request kind to sent_date failure"


class LadderSteps(Resource):
    """What was done about a missing report."""

    route = "ladder-steps"
    model = LadderStep
    read_only = "case name title taken_date percent note reports"

    def rows(self) -> Any:
        return super().rows().prefetch_related("reports")


class ReminderWordings(Editable):
    route = "reminder-wordings"
    model = ReminderWording
    search = "carrier__name carrier__code"
    fields = (
        "carrier opening_subject opening_body approaching_subject approaching_body overdue_subject "
        "overdue_body"
    )


RESOURCES = [Factors, ReportRequests, Reminders, LadderSteps, ReminderWordings]
