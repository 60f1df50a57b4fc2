from typing import Any

from django.http import HttpResponseBase
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.exceptions import PermissionDenied
from rest_framework.request import Request

from accesstariff.core.api.actions import action_calling
from accesstariff.core.api.requests import ApiRequest
from accesstariff.core.api.resources import Editable, Resource, post_action
from accesstariff.core.output.downloads import download
from accesstariff.core.tables.reading import text_grid
from carriers.filings.models import (
    Filing,
    FilingProfile,
    FilingSheet,
    Mirror,
    NoticePeriod,
    Procedure,
    RateCap,
)
from carriers.filings.printing import file_name, filing_package
from carriers.filings.services import decisions, drafting, rate_table, workflow
from carriers.filings.services.steps import STEPS

ACCEPTANCE = "day effective_date is_date_ordered note version"
BY_STATUS = {"send_back": workflow.filing_return, "withdraw": workflow.filing_withdraw}


class RateTableSerializer(serializers.Serializer):
    table = serializers.CharField(help_text="CSV text with the columns rate and amount.")


class Filings(Editable):
    route = "filings"
    model = Filing
    search = "number reason tariff__code tariff__name"
    fields = (
        "tariff number issuer issued_date effective_date reason officer address is_correction short_notice"
    )
    read_only = "status filed_date version"
    fixed = "tariff"

    submit = action_calling(workflow.filing_submit, "change", "note version", name="submit")
    approve = action_calling(workflow.filing_approve, "approve", "note version", name="approve")
    send_back = action_calling(workflow.filing_return, "view", "note version", name="send_back")
    file = action_calling(workflow.filing_file, "file", "day note version", name="file")
    accept = action_calling(workflow.filing_accept, "file", ACCEPTANCE, name="accept")
    redate = action_calling(decisions.acceptance_correct, "file", ACCEPTANCE, name="redate")
    undo = action_calling(decisions.decision_undo, "file", "note version", name="undo")
    suspend = action_calling(workflow.filing_suspend, "file", "effective_date note version", name="suspend")
    defer = action_calling(workflow.filing_defer, "file", "day effective_date note version", name="defer")
    reject = action_calling(workflow.filing_reject, "file", "day note version", name="reject")
    withdraw = action_calling(workflow.filing_withdraw, "view", "note version", name="withdraw")

    def check_object_permissions(self, request: Request, filing: Filing) -> None:
        """Who may send a filing back, or withdraw it, depends on whether the commission has it."""
        if self.action in BY_STATUS:
            steps = [step for step in STEPS.values() if step.service is BY_STATUS[self.action]]
            fitting = [step for step in steps if filing.status in step.statuses] or steps
            if not any(step.allows(self.request.user) for step in fitting):
                raise PermissionDenied

    def perform_create(self, serializer: Any) -> None:
        serializer.instance = drafting.filing_create(user=self.request.user, **serializer.validated_data)

    def save_changes(self, serializer: Any) -> None:
        drafting.filing_update(
            filing=serializer.instance, user=self.request.user, **serializer.validated_data
        )

    @post_action("change", takes=RateTableSerializer)
    def change_rates(self, filing: Filing, *, table: str) -> Filing:
        """Change rates wherever they are in the tariff."""
        rows = text_grid("rates", "table", table).rows(["rate", "amount"])
        rate_table.rates_change(filing=filing, rows=rows, user=self.request.user)
        return filing

    @extend_schema(responses={(200, "application/zip"): bytes})
    @action(detail=True)
    def package(self, request: ApiRequest, pk: str) -> HttpResponseBase:
        filing = self.get_object()
        return download(file_name(filing, "package", "zip"), filing_package(filing), "application/zip")


class FilingSheets(Resource):
    route = "filing-sheets"
    model = FilingSheet
    read_only = "filing revision cancels is_check_sheet"


class FilingProfiles(Resource):
    """How each tariff is filed. One without a profile is filed by the defaults."""

    route = "filing-profiles"
    model = FilingProfile
    read_only = (
        "tariff procedure regulation needs_second_person check_sheet_number addressee benchmark is_published"
    )


class Mirrors(Resource):
    """Rates that must equal a rate of another tariff."""

    route = "mirrors"
    model = Mirror
    read_only = "tariff issuer rate_code source source_code"


class Procedures(Resource):
    route = "procedures"
    model = Procedure
    search = "name periods__citation"
    read_only = "name state is_default regulation minimum_days spares_competitive increase_bar_days citation"


class NoticePeriods(Resource):
    route = "notice-periods"
    model = NoticePeriod
    read_only = "procedure change days is_exact start_date citation"


class RateCaps(Resource):
    route = "rate-caps"
    model = RateCap
    search = "element citation"
    read_only = "element regulation start_date limit amount citation"


RESOURCES = [Filings, FilingSheets, FilingProfiles, Mirrors, Procedures, NoticePeriods, RateCaps]
