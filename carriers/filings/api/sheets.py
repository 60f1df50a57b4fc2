"""Drafting a filing's sheets."""

from functools import partial
from typing import Any

from django.http import HttpResponseBase
from rest_framework import exceptions, serializers

from accesstariff.core.api.forms import cleaned, filled, serializer_of
from accesstariff.core.api.resources import PDF, Guarded, Resource, download_action, get_action, post_action
from accesstariff.core.api.serializers import OutcomeSerializer
from accesstariff.core.output.attachments import MAX_MEGABYTES
from accesstariff.core.values.errors import Refusal
from carriers.filings.api.filings import Filings
from carriers.filings.forms import AdoptionForm, DraftForm, SheetChoiceForm
from carriers.filings.forms.merging import ClashesForm
from carriers.filings.models import (
    Filing,
    FilingSheet,
)
from carriers.filings.printing import DOCUMENTS, document_download, word_download
from carriers.filings.selectors.catching_up import catch_up, is_behind
from carriers.filings.selectors.filings import latest_revision, sheet_standing
from carriers.filings.selectors.proofs import sheet_proof
from carriers.filings.selectors.symbols import TEXT_MEANINGS
from carriers.filings.services import drafting
from carriers.filings.services.markup import markup_take
from carriers.tariffs.api.contents import ContentSerializer, SheetNumber, content_of, edited
from carriers.tariffs.printing import DOCX
from carriers.tariffs.selectors.merging import Side


class SheetNumberSerializer(serializers.Serializer):
    number = SheetNumber()


class SheetDraftSerializer(SheetNumberSerializer, ContentSerializer):
    seen = serializers.CharField(
        required=False,
        help_text="As `sheet-content/` gave it. If the sheet has changed since, it is refused.",
    )


class MarkupSerializer(serializers.Serializer):
    file = serializers.FileField(help_text="A Word copy, as counsel sent it back.")
    overrule = serializers.BooleanField(default=False, help_text="Replace sheets changed since its download.")


class WordSerializer(serializers.Serializer):
    redline = serializers.BooleanField(default=False)


class FilingDocumentSerializer(serializers.Serializer):
    name = serializers.ChoiceField(list(DOCUMENTS))


class MarkSerializer(serializers.Serializer):
    key = serializers.CharField()
    subject = serializers.CharField()
    meaning = serializers.CharField()
    is_text = serializers.BooleanField(help_text="Only then can its symbol be chosen.")


class ClashSerializer(serializers.Serializer):
    key = serializers.CharField()
    name = serializers.CharField()
    ours = serializers.CharField(allow_null=True)
    theirs = serializers.CharField(allow_null=True)


class SheetChangesSerializer(serializers.Serializer):
    marks = MarkSerializer(many=True)
    is_behind = serializers.BooleanField(
        help_text="A newer revision has come on record since it was drafted."
    )
    clashes = ClashSerializer(many=True)
    seen = serializers.CharField(help_text="For `catch-up/`.")


class VersionSerializer(serializers.Serializer):
    version = serializers.IntegerField(required=False, help_text="Of the filing. Another one is refused.")


class SymbolsSerializer(VersionSerializer):
    meanings = serializers.DictField(
        child=serializers.ChoiceField(list(TEXT_MEANINGS)), help_text="By each mark's key."
    )


class CatchUpSerializer(VersionSerializer):
    seen = serializers.CharField(
        required=False, help_text="As `changes/` gave it. Needed if there are clashes."
    )
    sides = serializers.DictField(
        child=serializers.ChoiceField([side.value for side in Side]),
        default=dict,
        help_text="By each clash's key.",
    )
    wordings = serializers.DictField(
        child=serializers.CharField(),
        default=dict,
        help_text="By a clash's key: text in place of both sides.",
    )


class FilingSheets(Resource):
    route = "filing-sheets"
    model = FilingSheet
    read_only = "filing revision cancels is_check_sheet"

    @get_action(SheetChangesSerializer)
    def changes(self, entry: FilingSheet) -> dict[str, Any]:
        """What the sheet changes, and where it clashes with a newer revision on record."""
        is_open = entry.filing.is_open and not entry.is_check_sheet
        is_stale = is_open and is_behind(entry, latest_revision(entry.revision.sheet))
        merged = catch_up(entry)
        clashes = merged.clashes if is_stale else []
        return {
            "marks": sheet_proof(entry).marks,
            "is_behind": is_stale,
            "clashes": clashes,
            "seen": merged.token,
        }

    @post_action("change", takes=SymbolsSerializer)
    def symbols(self, entry: FilingSheet, **given: Any) -> FilingSheet:
        """Choose the margin symbols of changed paragraphs."""
        drafting.symbols_choose(entry=entry, user=self.request.user, **given)
        return entry

    @post_action("change", takes=VersionSerializer, gives=Filings.serializer_class)
    def remove(self, entry: FilingSheet, **given: Any) -> Filing:
        """Take the sheet out of its filing, and give the filing."""
        drafting.sheet_remove(entry=entry, user=self.request.user, **given)
        return Filing.objects.get(pk=entry.filing_id)

    @post_action("change", takes=CatchUpSerializer, gives=Filings.serializer_class)
    def catch_up(
        self, entry: FilingSheet, *, sides: dict[str, str], wordings: dict[str, str], **given: Any
    ) -> Filing:
        """Merge the newer revision on record into the draft, and give the filing."""
        if entry.is_check_sheet:
            raise Refusal("The check sheet keeps itself up to date.")
        clashes = catch_up(entry).clashes
        if clashes and "seen" not in given:
            raise exceptions.ValidationError(
                {"seen": ["There are clashes. Read `changes/`, and settle each."]}
            )
        choices = dict.fromkeys(wordings, "reworded") | {
            f"{key}-wording": text for key, text in wordings.items()
        }
        make = partial(ClashesForm, clashes=clashes, initial={"version": entry.filing.version})
        form = filled(make, sides | choices)
        cleaned(form)
        drafting.sheet_catch_up(entry=entry, user=self.request.user, choices=form.choices, **given)
        return Filing.objects.get(pk=entry.filing_id)


class Drafting(Guarded):
    route = "filings"
    basename = "filings-drafting"
    model = Filing

    @get_action(SheetDraftSerializer, takes=SheetNumberSerializer)
    def sheet_content(self, filing: Filing, *, number: str) -> dict[str, Any]:
        """A sheet as this filing has it, in its own draft or as accepted, in the form that `sheet/` takes."""
        standing = sheet_standing(filing, number)
        if not standing.revision:
            raise exceptions.NotFound(f"The tariff has no {filing.tariff.sheet_word} {number}.")
        content = content_of(DraftForm(tariff=filing.tariff, revision=standing.revision))
        return content | {"number": number, "seen": standing.token}

    @post_action("change", takes=SheetDraftSerializer, gives=FilingSheets.serializer_class)
    def sheet(self, filing: Filing, *, number: str, **given: Any) -> FilingSheet:
        """Revise a sheet or, with a new number, insert one."""
        standing = sheet_standing(filing, number)
        make = partial(DraftForm, tariff=filing.tariff, revision=standing.revision)
        form = edited(make, {"seen": standing.token} | given)
        contents: dict[str, Any] = {"rates": form.rates, "terms": form.terms} | form.cleaned_data
        return drafting.sheet_save(filing=filing, number=number, user=self.request.user, **contents)

    @post_action("change", takes=SheetNumberSerializer, gives=FilingSheets.serializer_class)
    def withdraw_sheet(self, filing: Filing, **given: Any) -> FilingSheet:
        """End a sheet's text, rates and terms on the effective date. Its number stays in the tariff."""
        values = cleaned(filled(partial(SheetChoiceForm, filing=filing), given))
        return drafting.sheet_withdraw(filing=filing, user=self.request.user, **values)

    @post_action(
        "change",
        takes=serializer_of("Adoption", AdoptionForm, number=SheetNumber()),
        gives=FilingSheets.serializer_class,
    )
    def adoption(self, filing: Filing, **given: Any) -> FilingSheet:
        """Write the adoption notice of a successor, or of a new name."""
        return drafting.adoption_notice_add(filing=filing, user=self.request.user, **given)

    @post_action("change", takes=MarkupSerializer, gives=OutcomeSerializer)
    def markup(self, filing: Filing, *, file: Any, overrule: bool) -> dict[str, Any]:
        """Take the changes of a marked-up copy into the draft. The warnings hold its comments."""
        content = file.read(MAX_MEGABYTES * 2**20 + 1)  # one byte more is enough to refuse it
        taken = markup_take(
            filing=filing, name=file.name, content=content, user=self.request.user, overrule=overrule
        )
        return {"detail": str(taken), "warnings": taken.notes}

    @download_action(DOCX, takes=WordSerializer)
    def word(self, filing: Filing, *, redline: bool) -> HttpResponseBase:
        """The clean sheets, or the redline, for counsel."""
        return word_download(filing, redline=redline)

    @download_action(PDF, takes=FilingDocumentSerializer)
    def pdf(self, filing: Filing, *, name: str) -> HttpResponseBase:
        return document_download(filing, name)
