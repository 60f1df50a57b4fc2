"""Disputes, alone and by the sheet."""

from typing import Any

from django.http import HttpResponseBase
from rest_framework import serializers

from accesstariff.core.api.actions import action_calling, create_calling
from accesstariff.core.api.resources import (
    PDF,
    Resource,
    download_action,
    post_action,
)
from accesstariff.core.api.serializers import (
    Day,
    Headings,
    Money,
    Related,
)
from accesstariff.core.output.spreadsheets import XLSX
from accesstariff.core.tables.mapping import mapping_given, mapping_save
from accesstariff.core.tables.reading import read_grids
from accesstariff.core.web.forms import NOT_AHEAD, as_temporary_files
from billing.receivables.forms import ExtensionForm
from billing.receivables.models import Dispute, DisputeLetter
from billing.receivables.models.disputes import ClaimRow, ClaimSheet
from billing.receivables.printing.downloads import answers_download, dispute_download, filed_letter_download
from billing.receivables.services import disputes
from billing.receivables.services.claims import CLAIMS, claim_sheet_load


class OneDecisionSerializer(serializers.Serializer):
    dispute = Related(queryset=Dispute.objects.all())
    granted = Money()
    decision = serializers.CharField(max_length=2000)


class DecisionsSerializer(serializers.Serializer):
    day = Day(validators=[NOT_AHEAD])
    decisions = serializers.ListField(
        child=OneDecisionSerializer(), min_length=1, max_length=disputes.AT_ONCE
    )
    refund = serializers.BooleanField(default=False)


class DecidedSerializer(serializers.Serializer):
    decided = serializers.IntegerField()
    granted = Money()


class Disputes(Resource):
    route = "disputes"
    model = Dispute
    search = "account__number account__customer__name bill__reference reference grounds"
    read_only = (
        "account bill is_of_late_charges amount received_date reference grounds reply_date replied_date "
        "reply decided_date granted decision withdrawn_date withdrawn_reason reason_code rate_code circuit"
    )

    create = create_calling(
        disputes.dispute_open, "bill day grounds amount lines is_of_late_charges reference reason_code"
    )
    reply = action_calling(disputes.dispute_reply, "add", "day reply", name="reply")
    extend = action_calling(disputes.dispute_extend, "add", form=ExtensionForm, name="extend")
    decide = action_calling(disputes.dispute_decide, "decide", "day granted decision refund", name="decide")
    reopen = action_calling(disputes.dispute_reopen, "decide", "reason", name="reopen")
    withdraw = action_calling(disputes.dispute_withdraw, "decide", "reason", name="withdraw")

    @download_action(PDF)
    def letter(self, dispute: Dispute) -> HttpResponseBase:
        """The latest letter on file. With none, it is written from the dispute as it stands."""
        return dispute_download(dispute)

    @post_action("decide", takes=DecisionsSerializer, gives=DecidedSerializer, detail=False, mends=True)
    def decide_many(self, decisions: list[dict[str, Any]], **given: Any) -> dict[str, Any]:
        """Decide all of these disputes, or none."""
        each = [disputes.Decision(**decision) for decision in decisions]
        granted = disputes.disputes_decide(decisions=each, user=self.request.user, **given)
        return {"decided": len(each), "granted": granted}


class DisputeLetters(Resource):
    """Each reply and decision, as it was written."""

    route = "dispute-letters"
    model = DisputeLetter
    read_only = "dispute letter"

    @download_action(PDF)
    def pdf(self, filed: DisputeLetter) -> HttpResponseBase:
        return filed_letter_download(filed)


class ClaimRowSerializer(serializers.ModelSerializer):
    class Meta:
        model = ClaimRow
        fields = ["number", "dispute", "fault"]


class ClaimSheetSerializer(serializers.ModelSerializer):
    rows = ClaimRowSerializer(many=True)
    notes = serializers.ListField(child=serializers.CharField())

    class Meta:
        model = ClaimSheet
        fields = ["id", "name", "loaded_at", "loaded_by", "notes", "rows"]


class ClaimUploadSerializer(serializers.Serializer):
    file = serializers.FileField()
    day = Day(validators=[NOT_AHEAD], help_text="When it was received, for rows with no date of their own.")
    may_reject = serializers.BooleanField(default=False, help_text="Load the rows that can be taken.")
    columns = Headings(
        help_text='Its heading for each of our columns, as in {"claim": "Ref"}. Needed only the first time.',
    )


class ClaimSheets(Resource):
    """Customers' own spreadsheets of claims."""

    route = "claim-sheets"
    model = ClaimSheet
    serializer_class = ClaimSheetSerializer
    search = "name"
    read_only = "name loaded_by"

    def get_queryset(self) -> Any:
        return super().get_queryset().prefetch_related("rows")

    @post_action("receivables.add_dispute", takes=ClaimUploadSerializer, detail=False, status=201, mends=True)
    def load(self, file: Any, columns: dict[str, str], **given: Any) -> ClaimSheet:
        """Record the claims on a sheet."""
        with as_temporary_files([file]) as (path,):
            mapped = mapping_given(CLAIMS, read_grids(path), columns)
        file.seek(0)
        sheet, _ = claim_sheet_load(mapped=mapped, upload=file, user=self.request.user, **given)
        mapping_save(mapped)
        return sheet

    @download_action(XLSX)
    def answers(self, sheet: ClaimSheet) -> HttpResponseBase:
        """The sheet as it came, with our answers and amounts."""
        return answers_download(sheet)
