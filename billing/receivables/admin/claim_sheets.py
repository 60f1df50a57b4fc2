from django import forms
from django.contrib import admin, messages
from django.core.files.uploadedfile import UploadedFile
from django.db.models import Count, Q, QuerySet, Sum
from django.http import HttpResponseBase
from django.shortcuts import redirect

from accesstariff.core.tables.mapping import MappedTable
from accesstariff.core.users import StaffRequest
from accesstariff.core.web.attachments import WithAttachments
from accesstariff.core.web.list_parts import money_column
from accesstariff.core.web.mapping import mapping_page
from accesstariff.core.web.menu import Menu
from accesstariff.core.web.screens import ReadOnlyScreen, page
from billing.receivables.forms import PastDateField
from billing.receivables.models.disputes import ClaimSheet
from billing.receivables.printing.downloads import answers_download
from billing.receivables.selectors.claim_sheets import reason_totals, row_answer, sheet_rows
from billing.receivables.services.claims import CLAIMS, claim_sheet_load


class SheetForm(forms.Form):
    day = PastDateField(label="Sheet received", help_text="For rows with no date of their own.")
    may_reject = forms.BooleanField(
        label="If some rows cannot be taken, load the others",
        required=False,
        help_text="Those rows are answered “Not accepted”, with the cause.",
    )


@admin.register(ClaimSheet)
class ClaimSheetAdmin(WithAttachments, ReadOnlyScreen):
    menu = Menu("Receivables", 31, "table_view")
    list_display = ["name", "loaded_at", "claims", "still_open", "claimed", "granted"]
    list_filter = ["loaded_at"]
    search_fields = ["name"]
    claimed = money_column("claimed_total", "claimed")
    granted = money_column("granted_total", "granted")

    def get_queryset(self, request: StaffRequest) -> QuerySet[ClaimSheet]:
        standing = Q(rows__dispute__isnull=False, rows__dispute__withdrawn_date=None)
        return (
            super()
            .get_queryset(request)
            .annotate(
                claim_count=Count("rows", filter=standing),
                open_count=Count("rows", filter=standing & Q(rows__dispute__decided_date=None)),
                claimed_total=Sum("rows__dispute__amount", filter=standing),
                granted_total=Sum("rows__dispute__granted", filter=standing),
            )
        )

    @admin.display(ordering="claim_count")
    def claims(self, sheet: ClaimSheet) -> int:
        return vars(sheet)["claim_count"]

    @admin.display(ordering="open_count")
    def still_open(self, sheet: ClaimSheet) -> int:
        return vars(sheet)["open_count"]

    @page("add/", "receivables.add_dispute", button="Load a sheet of claims", mends=True)
    def add(self, request: StaffRequest) -> HttpResponseBase:
        def act(mapped: MappedTable, upload: UploadedFile, form: SheetForm) -> HttpResponseBase:
            sheet, count = claim_sheet_load(
                mapped=mapped, upload=upload, user=request.user, **form.cleaned_data
            )
            messages.success(
                request,
                f"Claims: {count.added} added, {count.changed} changed, {count.skipped} already there.",
            )
            return redirect(sheet)

        return mapping_page(
            self,
            request,
            CLAIMS,
            act,
            title="Load a sheet of claims",
            submit="Load claims",
            lead="A customer’s own spreadsheet, with one claim on each row, over any accounts and months. "
            "A claim that is already here is not added again.",
            form_class=SheetForm,
        )

    @page("<int:pk>/change/")
    def change(self, request: StaffRequest, sheet: ClaimSheet) -> HttpResponseBase:
        rows = sheet_rows(sheet)
        return self.render(
            request,
            "receivables/claim_sheet.html",
            str(sheet),
            sheet=sheet,
            rows=[(row.dispute, row_answer(row)) for row in rows],
            rejected=sum(row.dispute is None for row in rows),
            reasons=reason_totals(row.dispute for row in rows if row.dispute),
        )

    @page("<int:pk>/answers/")
    def answers(self, request: StaffRequest, sheet: ClaimSheet) -> HttpResponseBase:
        return answers_download(sheet)
