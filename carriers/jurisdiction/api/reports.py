from datetime import date
from decimal import Decimal
from typing import Any

from django.utils import timezone
from rest_framework import serializers
from rest_framework.exceptions import ValidationError

from accesstariff.core.api.actions import action_calling
from accesstariff.core.api.deleting import Deletable
from accesstariff.core.api.jobs import Jobs
from accesstariff.core.api.resources import (
    Editable,
    Resource,
    post_action,
)
from accesstariff.core.api.serializers import (
    Day,
    OutcomeSerializer,
    Related,
)
from accesstariff.core.jobs import job_start
from accesstariff.core.models import Job
from accesstariff.core.output.mail import MailFailure
from accesstariff.core.values.errors import Refusal
from accesstariff.core.values.periods import quarter
from carriers.accounts.models import Account
from carriers.jurisdiction import services, tasks
from carriers.jurisdiction.api.cases import Cases
from carriers.jurisdiction.models import FactorReport, LadderStep, Reminder, ReminderWording, ReportRequest
from carriers.jurisdiction.selectors.standings import account_standing
from carriers.jurisdiction.services.cases import LadderCase
from carriers.jurisdiction.services.reminders import rejection_send
from carriers.jurisdiction.services.reports import check_not_set_by_step


class RejectionSerializer(serializers.Serializer):
    reason = serializers.CharField(max_length=2000)


class DevelopedPiuSerializer(RejectionSerializer):
    percent = serializers.IntegerField(min_value=0, max_value=100)


class OpenRequestSerializer(serializers.Serializer):
    account = Related(queryset=Account.objects.all())
    quarter_date = Day(help_text="Any day of the quarter that the report covers.")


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

    @post_action("change", takes=DevelopedPiuSerializer, mends=True)
    def correct(self, report: FactorReport, *, percent: int, reason: str) -> FactorReport:
        """Correct a PIU that was developed from wrong calls. PATCH corrects any other factor."""
        services.developed_piu_correct(report=report, percent=Decimal(percent), reason=reason)
        return FactorReport.objects.get(pk=report.pk)

    def perform_create(self, serializer: Any) -> None:
        if serializer.validated_data.get("source") == FactorReport.Source.DEVELOPED:
            raise ValidationError({"source": ["The bill run develops these from calls."]})
        serializer.instance = services.report_add(report=FactorReport(**serializer.validated_data))

    def perform_update(self, serializer: Any) -> None:
        check_not_set_by_step(serializer.instance)  # which says where to go, as a bare 403 would not
        super().perform_update(serializer)

    def save_changes(self, serializer: Any) -> None:
        services.report_correct(report=serializer.instance, changes=serializer.validated_data)


class ReportRequests(LadderCase, Cases):
    """What each account owes for a quarter."""

    route = "report-requests"
    model = ReportRequest
    search = "account__number account__customer__name"
    read_only = "account quarter_date due_date"

    accept = action_calling(services.answer_accept, "change", name="accept")
    reject = action_calling(services.answer_reject, "change", "reason", name="reject")
    revoke_links = action_calling(services.links_revoke, "change", name="revoke_links")

    @post_action("change", takes=OpenRequestSerializer, detail=False)
    def open(self, *, account: Account, quarter_date: date) -> ReportRequest:
        """The request for an account's quarter, which is made if there is none yet."""
        standing = account_standing(account, quarter(quarter_date), timezone.localdate())
        if not standing:
            raise Refusal(f"{account} owes no report for that quarter.")
        return services.request_open(request=standing.request)

    @post_action("change", gives=Jobs.serializer_class, detail=False, status=202)
    def remind(self) -> Job:
        """Send the reminders that are due today."""
        today = timezone.localdate().isoformat()
        return job_start(tasks.remind, f"PIU reminders, {today}", user=self.request.user, day=today)

    @post_action("change", takes=RejectionSerializer, gives=OutcomeSerializer, mails=True)
    def reject_and_tell(self, case: ReportRequest, *, reason: str) -> dict[str, Any]:
        """Reject the report, and mail the customer the reason with a link to answer again."""
        services.answer_reject(request=case, reason=reason)
        try:
            rejection_send(request=case, reason=reason)
        except MailFailure as failure:
            return {
                "detail": "The report is rejected.",
                "warnings": [f"Tell the customer yourself: {failure}"],
            }
        return {"detail": "The report is rejected, and the customer has been told."}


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


class ReminderWordings(Editable, Deletable):
    route = "reminder-wordings"
    model = ReminderWording
    search = "carrier__name carrier__code"
    fields = (
        "carrier opening_subject opening_body approaching_subject approaching_body overdue_subject "
        "overdue_body"
    )
