"""The record: accepted sheets, and correcting their transcriptions."""

from functools import partial
from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponseBase
from rest_framework import serializers

from accesstariff.core.api.resources import (
    PDF,
    Resource,
    download_action,
    get_action,
    post_action,
)
from accesstariff.core.api.serializers import Related, serializer_for
from accesstariff.core.output.downloads import download
from accesstariff.core.values.errors import Refusal
from carriers.tariffs.api.contents import ContentSerializer, HeaderSerializer, content_of, edited
from carriers.tariffs.forms.sheets import TranscriptionForm
from carriers.tariffs.models import Rate, Sheet, SheetRevision, Term
from carriers.tariffs.policies import check_may_edit
from carriers.tariffs.printing import DOCX, PrintedSheet, as_filed, sheets_docx, sheets_pdf
from carriers.tariffs.selectors.copies import copies_of_mistakes
from carriers.tariffs.selectors.faults import tariff_faults
from carriers.tariffs.selectors.reading import predecessor
from carriers.tariffs.services import revision_correct
from carriers.tariffs.services.carrying import correction_carry


class TranscriptionSerializer(HeaderSerializer):
    is_withdrawn = serializers.BooleanField(required=False)
    note = serializers.CharField(required=False, allow_blank=True)
    reason = serializers.CharField()
    source = serializers.CharField(help_text="Where you read it, such as the stamped copy.")  # type: ignore[assignment]


class RecordedSerializer(serializers.Serializer):
    revision = serializers.IntegerField(help_text="The id of the new revision.")
    warnings = serializers.ListField(
        child=serializers.CharField(), help_text="What looks wrong with its rates."
    )
    copies = serializers.ListField(
        child=serializers.IntegerField(), help_text="Later revisions with the same mistake, for `carry/`."
    )


class CarrySerializer(serializers.Serializer):
    revisions = Related(queryset=SheetRevision.objects.all(), many=True, allow_empty=False)


def recorded(revision: SheetRevision) -> dict[str, Any]:
    faults = tariff_faults(revision.sheet.tariff, revision.effective_date)
    copies = copies_of_mistakes(revision) if revision.corrects_id else []
    return {
        "revision": revision.pk,
        "warnings": [str(fault) for fault in faults if fault.sheet == str(revision.sheet)],
        "copies": [copy.revision.pk for copy in copies],
    }


class Sheets(Resource):
    route = "sheets"
    model = Sheet
    read_only = "tariff number"


def _compared(revision: SheetRevision, old: SheetRevision | None) -> PrintedSheet:
    old = old or predecessor(revision) or revision
    if old.sheet_id != revision.sheet_id:
        raise serializers.ValidationError({"old": [f"This is not a revision of {revision.sheet}."]})
    return PrintedSheet(revision, old)


class RedlineSerializer(serializers.Serializer):
    old = Related(
        queryset=SheetRevision.objects.filter(SheetRevision.final()),
        default=None,
        help_text="By default the one before it.",
    )


class Revisions(Resource):
    """Accepted revisions, and those that a better transcription has replaced."""

    route = "revisions"
    model = SheetRevision
    search = "sheet__number title text transmittal"
    read_only = (
        "sheet level title text is_withdrawn transmittal issued_date effective_date is_date_assumed note "
        "accepted_at corrects is_annulled reason source"
    )

    class SheetRevisionSerializer(serializer_for(SheetRevision, [], read_only.split())):  # type: ignore[misc]
        text = serializers.CharField(source="prose", read_only=True, help_text="With its figures filled in.")

    serializer_class = SheetRevisionSerializer

    def rows(self) -> QuerySet[SheetRevision]:
        return super().rows().prefetch_related("rates__issuer")

    @get_action(ContentSerializer)
    def content(self, revision: SheetRevision) -> dict[str, Any]:
        """What it says, as `correct/` takes it."""
        return content_of(TranscriptionForm(tariff=revision.sheet.tariff, revision=revision))

    @download_action(PDF, takes=RedlineSerializer)
    def redline(self, revision: SheetRevision, *, old: SheetRevision | None) -> HttpResponseBase:
        """What it changes from another revision of its sheet."""
        return download(f"{revision} redline.pdf", sheets_pdf([_compared(revision, old)], redline=True))

    @download_action(DOCX, takes=RedlineSerializer)
    def redline_word(self, revision: SheetRevision, *, old: SheetRevision | None) -> HttpResponseBase:
        """The same, as tracked changes in Word."""
        return download(
            f"{revision} redline.docx", sheets_docx([_compared(revision, old)], redline=True), DOCX
        )

    @download_action(DOCX)
    def word(self, revision: SheetRevision) -> HttpResponseBase:
        return download(f"{revision}.docx", sheets_docx(as_filed([revision]), redline=False), DOCX)

    @download_action(PDF)
    def pdf(self, revision: SheetRevision) -> HttpResponseBase:
        return download(f"{revision}.pdf", sheets_pdf(as_filed([revision]), redline=False))

    @post_action("add", takes=TranscriptionSerializer, gives=RecordedSerializer, status=201, mends=True)
    def correct(self, revision: SheetRevision, **given: Any) -> dict[str, Any]:
        """Make this copy agree with the sheet as it was filed. To change a rate, make a filing instead."""
        user = self.request.user
        tariff = revision.sheet.tariff
        check_may_edit(user, tariff, revision.provisions())
        form = edited(partial(TranscriptionForm, tariff=tariff, revision=revision), given)
        return recorded(
            revision_correct(
                revision=revision, rates=form.rates, terms=form.terms, user=user, **form.cleaned_data
            )
        )

    @post_action(
        "add", takes=CarrySerializer, gives=SheetRevisionSerializer, many=True, status=201, mends=True
    )
    def carry(self, correction: SheetRevision, *, revisions: list[SheetRevision]) -> list[SheetRevision]:
        """Make the same correction on later revisions that copied the mistake."""
        if not set(revisions) <= {copy.revision for copy in copies_of_mistakes(correction)}:
            raise Refusal(f"Not all of these have what was corrected on {correction}.")
        return correction_carry(correction=correction, revisions=revisions, user=self.request.user)


class Rates(Resource):
    route = "rates"
    model = Rate
    search = "code name qualifier usoc section note"
    read_only = (
        "revision issuer section code name qualifier kind unit applies cell amount reference "
        "is_uncertain note usoc"
    )


class Terms(Resource):
    route = "terms"
    model = Term
    read_only = "revision issuer section kind values"
