from functools import partial
from typing import Any

from django.http import HttpResponseBase
from django.utils import timezone
from rest_framework import serializers
from rest_framework.exceptions import PermissionDenied
from rest_framework.request import Request

from accesstariff.core.api.actions import action_calling
from accesstariff.core.api.forms import cleaned, filled, serializer_of
from accesstariff.core.api.resources import Editable, download_action, get_action, post_action
from accesstariff.core.api.serializers import Day, RecordSerializer, Related
from accesstariff.core.tables.reading import text_grid
from carriers.directory.models import Carrier
from carriers.filings.api.rules import Procedures, own_tariff
from carriers.filings.checks import filing_findings, tariff_findings
from carriers.filings.forms import NewTariffForm
from carriers.filings.forms.rules import ProcedureForm
from carriers.filings.models import (
    Filing,
    Procedure,
)
from carriers.filings.printing import (
    package_download,
    rates_download,
)
from carriers.filings.services import decisions, drafting, rate_table, workflow
from carriers.filings.services.founding import tariff_found
from carriers.filings.services.mirrors import sources_follow
from carriers.filings.services.procedures import procedure_enter
from carriers.filings.services.steps import STEPS
from carriers.tariffs.models import Tariff

ACCEPTANCE = "day effective_date is_date_ordered note version"
BY_STATUS = {"send_back": workflow.filing_return, "withdraw": workflow.filing_withdraw}


class RateTableSerializer(serializers.Serializer):
    table = serializers.CharField(help_text="CSV text with the columns rate and amount.")


DETAILS = "tariff number issuer issued_date effective_date reason officer address is_correction short_notice"


class FollowSourcesSerializer(RecordSerializer):
    class Meta:
        model = Filing
        fields = DETAILS.split()


class NewTariffSerializer(serializers.ModelSerializer):
    source = Related(queryset=Tariff.objects.all(), required=False, help_text="A tariff to copy.")  # type: ignore[assignment]
    carriers = Related(queryset=Carrier.objects.all(), many=True, required=False)
    number = serializers.CharField(help_text="Of its first filing.")
    issued_date = Day()
    effective_date = Day()
    reason = serializers.CharField()

    class Meta:
        model = Tariff
        fields = [
            *NewTariffForm.TARIFF_FIELDS,
            "source",
            "carriers",
            "number",
            "issued_date",
            "effective_date",
            "reason",
        ]


RulesSerializer = serializer_of(
    "Rules",
    ProcedureForm,
    **{change: serializers.IntegerField(required=False) for change in ProcedureForm.SPECIAL},  # type: ignore[arg-type]
)


class FindingSerializer(serializers.Serializer):
    message = serializers.CharField()
    blocks = serializers.BooleanField(help_text="It must be mended before the filing is approved.")


class FindingsSerializer(serializers.Serializer):
    findings = FindingSerializer(many=True)


class InForceSerializer(serializers.Serializer):
    tariff = Related(queryset=Tariff.objects.all())


class Filings(Editable):
    route = "filings"
    model = Filing
    search = "number reason tariff__code tariff__name"
    fields = DETAILS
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

    @download_action("application/zip")
    def package(self, filing: Filing) -> HttpResponseBase:
        return package_download(filing)

    @download_action("text/csv")
    def rates(self, filing: Filing) -> HttpResponseBase:
        """The tariff's rates as the filing would leave them, in a table that `change-rates/` takes."""
        return rates_download(filing)

    @get_action(FindingsSerializer, takes=InForceSerializer, detail=False)
    def findings_in_force(self, *, tariff: Tariff) -> dict[str, Any]:
        """What the checks find in a tariff as it stands today."""
        return {"findings": tariff_findings(own_tariff(tariff, self.request.user), timezone.localdate())}

    @get_action(FindingsSerializer)
    def findings(self, filing: Filing) -> dict[str, Any]:
        """What the checks find."""
        return {"findings": list(filing_findings(filing))}

    @post_action("tariffs.add_tariff", takes=NewTariffSerializer, detail=False, status=201)
    def new_tariff(self, **given: Any) -> Filing:
        """Begin a tariff. The answer is its first filing, which holds its sheets."""
        values = cleaned(filled(partial(NewTariffForm, user=self.request.user), given))
        tariff = Tariff(**{name: values.pop(name) for name in NewTariffForm.TARIFF_FIELDS})
        return tariff_found(tariff=tariff, user=self.request.user, **values)

    @post_action("add", takes=FollowSourcesSerializer, detail=False, status=201)
    def follow_sources(self, *, tariff: Tariff, **details: Any) -> Filing:
        """Draft a filing that sets each mirrored rate to its source's figure on the effective date."""
        return sources_follow(tariff=own_tariff(tariff, self.request.user), user=self.request.user, **details)

    @post_action(
        "filings.add_procedure", takes=RulesSerializer, gives=Procedures.serializer_class, status=201
    )
    def rules(self, filing: Filing, **given: Any) -> Procedure:
        """Enter the rules of a commission that has none on record. The figures are days of notice."""
        form = filled(ProcedureForm, given)
        named = {name: cleaned(form)[name] for name in ("name", "citation")}
        return procedure_enter(tariff=filing.tariff, days=form.days, user=self.request.user, **named)
