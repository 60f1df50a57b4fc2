from collections import Counter
from functools import partial
from typing import Any

from django.contrib import admin, messages
from django.forms import Form
from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from unfold.decorators import display

from accesstariff.core.links import link
from accesstariff.core.output.attachments import attachments_of
from accesstariff.core.output.downloads import xlsx_download
from accesstariff.core.output.spreadsheets import Worksheet
from accesstariff.core.users import StaffRequest
from accesstariff.core.values.errors import Refusal
from accesstariff.core.values.words import counted
from accesstariff.core.web.attachments import WithAttachments
from accesstariff.core.web.menu import Menu
from accesstariff.core.web.screens import ReadOnlyScreen, TrackedScreen, page
from carriers.documents import forms
from carriers.documents.models import Document, DraftSheet
from carriers.documents.readers.extraction import pages_to_recognize
from carriers.documents.readers.pdf import page_picture
from carriers.documents.selectors.documents import SHEET_FILTERS, kept_sheets, outcome
from carriers.documents.selectors.placement import place, revisions_by_number
from carriers.documents.services import review as services
from carriers.documents.services.acceptance import document_accept, obstacles
from carriers.documents.services.filed_text import filed_text_add
from carriers.documents.tasks import scan_start
from carriers.tariffs.policies import own_tariffs


@admin.register(Document)
class DocumentAdmin(ReadOnlyScreen, WithAttachments, TrackedScreen):
    menu = Menu("Tariffs", 60, "document_scanner", "Import a tariff")
    list_display = ["name", "code", "status", "imported_by", "imported_at"]
    list_filter = ["state"]
    list_select_related = ["imported_by"]
    search_fields = ["name", "code"]

    @display(ordering="state", label={"In review": "warning", "Accepted": "success"})
    def status(self, document: Document) -> str:
        return document.get_state_display()

    @page("upload/", "add", button="Import a tariff")
    def upload(self, request: StaffRequest) -> HttpResponseBase:
        return self.form_page(
            request,
            forms.UploadForm,
            lambda form: _import(request, form.cleaned_data["upload"], form.cleaned_data["code"]),
            title="Import a tariff",
            submit="Read the file",
            template="documents/upload.html",
            lead="The file is split into sheets for you to review. Nothing counts until you accept them.",
            tariffs=own_tariffs(request.user).filter(is_referenced=False),
        )

    @page("filed-text/<int:tariff_id>/", "accept")
    def filed_text(self, request: StaffRequest, tariff_id: int) -> HttpResponseBase:
        tariff = get_object_or_404(own_tariffs(request.user), pk=tariff_id, is_referenced=False)
        word = tariff.sheet_word.lower()
        return self.form_page(
            request,
            forms.FileForm,
            lambda form: _import(request, form.cleaned_data["upload"], tariff.code, is_text_only=True),
            title=f"Add the filed text to {tariff.name}",
            submit="Add the text",
            lead=f"Each {word} that has no text takes it from this file, by its header or else by what it "
            "says. Rates, terms and dates stay as they are, and so does every bill.",
        )

    @page("<int:pk>/change/")
    def change(self, request: StaffRequest, document: Document) -> HttpResponseBase:
        sheets = list(document.sheets.all())
        show = _filter_name(request)
        found = _found(sheets, request)
        shown = _shown(found, show)
        if "xlsx" in request.GET:
            header = [document.sheet_word, "Revision", "Effective", "Title", "Warnings", "Figures", "Review"]
            return xlsx_download("sheets.xlsx", Worksheet("Sheets", header, map(_export_row, shown)))
        return self.render(
            request,
            "documents/document.html",
            str(document),
            document=document,
            original=attachments_of(document).first(),
            total=len(sheets),
            done=sum(sheet.state != DraftSheet.State.TO_REVIEW for sheet in sheets),
            filters=[(name, label, len(_shown(found, name))) for name, (label, _) in SHEET_FILTERS.items()],
            show=show,
            sheets=shown,
            waiting=_shown(shown, "to-review"),
            may_review=document.is_in_review and self.may(request, "change"),
            may_accept=document.is_in_review and self.may(request, "accept"),
        )

    @page("<int:pk>/mark/", "change", post_only=True)
    def mark(self, request: StaffRequest, document: Document) -> HttpResponseBase:
        """Settle at once the sheets that the list shows and that are still to review."""
        shown = _shown(_found(document.sheets.all(), request), _filter_name(request))
        ids = {sheet.pk for sheet in _shown(shown, "to-review")}
        state = DraftSheet.State.LEFT_OUT if "leave" in request.POST else DraftSheet.State.REVIEWED
        services.sheets_mark(document=document, ids=ids, state=state, user=request.user)
        messages.success(request, f"{state.label}: {counted(len(ids), 'sheet')}.")
        return redirect(document)

    @page("<int:pk>/sheets/<int:number>/", to_post="change")
    def sheet(self, request: StaffRequest, document: Document, number: int) -> HttpResponseBase:
        sheet = get_object_or_404(document.sheets, pk=number)
        show = _filter_name(request)
        others = _shown(document.sheets.exclude(pk=sheet.pk), show)
        before = next((each for each in reversed(others) if each.place < sheet.place), None)
        after = next((each for each in others if each.place > sheet.place), None)
        onward = f"{(after or document).get_absolute_url()}?show={show}"
        if "leave" in request.POST:
            state = DraftSheet.State.LEFT_OUT
            services.sheets_mark(document=document, ids=[sheet.pk], state=state, user=request.user)
            return redirect(onward)

        def act(form: Any) -> HttpResponseBase:
            changes = form.cleaned_data | {"rates": form.rates, "terms": form.terms}
            services.sheet_review(sheet=sheet, user=request.user, **changes)
            return redirect(onward)

        return self.form_page(
            request,
            partial(forms.ReviewForm, sheet=sheet),
            act,
            title=str(sheet),
            submit="Save as reviewed",
            template="documents/sheet.html",
            document=document,
            sheet=sheet,
            placement=place(sheet, revisions_by_number(document.tariff)[sheet.number.lower()]),
            show=show,
            before=before,
            after=after,
            may_review=document.is_in_review and self.may(request, "change"),
        )

    @page("<int:pk>/sheets/<int:number>/split/", "change")
    def split(self, request: StaffRequest, document: Document, number: int) -> HttpResponseBase:
        sheet = get_object_or_404(document.sheets, pk=number)
        return self.form_page(
            request,
            partial(forms.SplitForm, sheet=sheet),
            lambda form: redirect(services.sheet_split(sheet=sheet, user=request.user, **form.cleaned_data)),
            title=f"Split {sheet}",
            submit="Split the sheet",
            initial={"version": sheet.version},
            lead="Where a header is lost, two sheets may have been read as one.",
        )

    @page("<int:pk>/pages/<int:number>.png")
    def picture(self, request: StaffRequest, document: Document, number: int) -> HttpResponseBase:
        original = attachments_of(document).first()
        if not (document.is_pdf and original and original.path.exists()):
            raise Http404
        try:
            return HttpResponse(page_picture(original.path.read_bytes(), number), content_type="image/png")
        except ValueError:
            raise Http404 from None

    @page("<int:pk>/accept/", "accept")
    def accept(self, request: StaffRequest, document: Document) -> HttpResponseBase:
        if not document.is_in_review:
            raise Refusal(f"{document} has already been {document.state}.")
        sheets = kept_sheets(document)
        on_record = revisions_by_number(document.tariff)
        placements = [place(sheet, on_record[sheet.number.lower()]) for sheet in sheets]
        has_undated = any(each.action != "attach" and not each.draft.effective_date for each in placements)

        def act(form: Any) -> HttpResponseBase:
            tariff = document_accept(document=document, user=request.user, **form.cleaned_data)
            messages.success(request, f"{counted(len(sheets), 'sheet')} of {document.name} put on record.")
            return redirect(tariff)

        return self.form_page(
            request,
            partial(forms.AcceptForm, is_new=document.tariff is None, has_undated=has_undated),
            act,
            title=f"Accept {document}",
            submit="Put the sheets on record",
            template="documents/accept.html",
            initial={
                "assumed_date": min(filter(None, (each.effective_date for each in sheets)), default=None)
            },
            document=document,
            obstacles=list(obstacles(sheets)),
            counts=dict(Counter(each.action for each in placements)),
            following=[each for each in placements if each.action == "follow"],
            entered=sum(len(sheet.rate_values) for sheet in sheets),
        )

    @page("<int:pk>/discard/", "change")
    def discard(self, request: StaffRequest, document: Document) -> HttpResponseBase:
        def act(form: Any) -> HttpResponseBase:
            services.document_discard(document=document, user=request.user)
            return redirect(link("documents_document_changelist"))

        return self.form_page(
            request,
            Form,
            act,
            title=f"Discard {document}",
            submit="Discard the import",
            lead="Its review ends, and no tariff changes. The same file can then be imported afresh.",
        )


def _import(request: StaffRequest, upload: Any, code: str, *, is_text_only: bool = False) -> HttpResponseBase:
    # One byte past the limit is enough to refuse it.
    content = upload.read(services.MAX_MEGABYTES * 2**20 + 1)
    services.check_upload(upload.name, content, code, request.user)
    if pages_to_recognize(upload.name, content):
        return redirect(scan_start(upload.name, content, code, is_text_only, request.user))
    read = filed_text_add if is_text_only else services.document_import
    document, is_new = read(name=upload.name, content=content, code=code, user=request.user)
    if is_text_only or not is_new:
        messages.add_message(
            request, messages.SUCCESS if is_new else messages.INFO, outcome(document, is_new)
        )
    return redirect(document)


def _filter_name(request: StaffRequest) -> str:
    name = request.GET.get("show", "")
    return name if name in SHEET_FILTERS else "all"


def _shown(sheets: Any, name: str) -> list[DraftSheet]:
    return list(filter(SHEET_FILTERS[name][1], sheets))


def _found(sheets: Any, request: StaffRequest) -> list[DraftSheet]:
    words = request.GET.get("q", "").casefold().split()
    texts = ((sheet, f"{sheet.number} {sheet.title} {sheet.text}".casefold()) for sheet in sheets)
    return [sheet for sheet, text in texts if all(word in text for word in words)]


def _export_row(sheet: DraftSheet) -> list[Any]:
    return [
        sheet.number,
        sheet.level_name,
        sheet.effective_date,
        sheet.title,
        "\n".join(warning["message"] for warning in sheet.warnings),
        len(sheet.figures),
        sheet.get_state_display(),
    ]
