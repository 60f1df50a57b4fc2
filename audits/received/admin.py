from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.utils.html import format_html
from unfold.widgets import UnfoldAdminFileFieldWidget

from accesstariff.core.links import link
from accesstariff.core.output.attachments import MAX_MEGABYTES
from accesstariff.core.output.downloads import csv_download, xlsx_download
from accesstariff.core.output.spreadsheets import Worksheet
from accesstariff.core.users import StaffRequest
from accesstariff.core.values.errors import Refusal
from accesstariff.core.web.attachments import WithAttachments
from accesstariff.core.web.forms import as_temporary_files
from accesstariff.core.web.list_parts import VisibleFilter, money_column
from accesstariff.core.web.menu import Menu
from accesstariff.core.web.screens import TrackedScreen, page
from audits.received.models import ReceivedBill
from audits.received.printing import claim_download
from audits.received.rules.lines import COLUMNS, OPTIONAL, lines_read
from audits.received.selectors import deadlines, received_bill_check
from audits.received.services import received_bill_load


class ReceivedBillForm(forms.ModelForm):
    upload = forms.FileField(label="File of lines", widget=UnfoldAdminFileFieldWidget)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        upload = self.fields["upload"]
        upload.required = not self.instance.pk
        upload.help_text = format_html(
            "CSV or a workbook with the columns {}, where rate is the tariff’s rate code. "
            '<a href="{}"><u>This blank file</u></a> has the optional ones. A new file replaces the lines.',
            ", ".join(COLUMNS),
            link("checks_receivedbill_blank"),
        )

    def clean_upload(self) -> Any:
        if upload := self.cleaned_data["upload"]:
            if upload.size > MAX_MEGABYTES * 2**20:
                raise forms.ValidationError(f"A file may have {MAX_MEGABYTES} MB at most.")
            try:
                with as_temporary_files([upload]) as (path,):
                    lines_read(path)
            except Refusal as refusal:
                raise forms.ValidationError(str(refusal)) from None
        return upload


@admin.register(ReceivedBill)
class ReceivedBillAdmin(WithAttachments, TrackedScreen):
    menu = Menu("Assurance", 50, "fact_check")
    form = ReceivedBillForm
    list_display = ["invoice", "sender", "carrier", "bill_date", "total_amount"]
    list_display_links = None
    list_filter = [("carrier", VisibleFilter), "bill_date"]
    list_select_related = ["carrier"]
    autocomplete_fields = ["calls_account"]
    search_fields = ["number", "sender", "ban"]
    total_amount = money_column("total", "new charges")
    fieldsets = [
        (
            None,
            {
                "fields": [
                    "upload",
                    "carrier",
                    "sender",
                    "sender_address",
                    "tariff",
                    "interstate_tariff",
                    "issuer",
                ]
            },
        ),
        (
            "The bill",
            {
                "fields": [
                    "number",
                    "ban",
                    "bill_date",
                    "start_date",
                    "end_date",
                    "total",
                    "is_intrastate_only",
                    "calls_account",
                ]
            },
        ),
        (
            "Our factors",
            {
                "fields": [
                    "piu",
                    "terminating_piu",
                    "toll_free_piu",
                    "facility_piu",
                    "plu",
                    "pvu",
                    "sender_pvu",
                ]
            },
        ),
    ]

    @admin.display(ordering="number")
    def invoice(self, bill: ReceivedBill) -> str:
        return format_html(
            '<a class="text-primary-600 dark:text-primary-500" href="{}">{}</a>',
            bill.get_absolute_url(),
            bill.number,
        )

    invoice.raw = lambda bill: bill.number  # type: ignore[attr-defined]

    def save_model(self, request: StaffRequest, obj: ReceivedBill, form: Any, change: bool) -> None:
        if upload := form.cleaned_data["upload"]:
            with as_temporary_files([upload]) as (path,):
                received_bill_load(bill=obj, path=path, user=request.user)
        else:
            super().save_model(request, obj, form, change)

    def response_post_save_add(self, request: StaffRequest, obj: ReceivedBill) -> HttpResponse:
        return redirect(obj)

    response_post_save_change = response_post_save_add

    @page("<int:pk>/result/", button="Check")
    def result(self, request: StaffRequest, bill: ReceivedBill) -> HttpResponseBase:
        result = received_bill_check(bill, request.user)
        return self.render(
            request, "checks/received.html", str(bill), bill=bill, result=result, deadlines=deadlines(bill)
        )

    @page("<int:pk>/claim/")
    def claim(self, request: StaffRequest, bill: ReceivedBill) -> HttpResponseBase:
        return claim_download(bill, request.user)

    @page("<int:pk>/faults/")
    def faults(self, request: StaffRequest, bill: ReceivedBill) -> HttpResponseBase:
        faults = received_bill_check(bill, request.user).faults
        rows = ([fault.where, fault.kind, fault.message, fault.overcharge] for fault in faults)
        return xlsx_download(
            "claim.xlsx", Worksheet("Claim", ["Where", "Kind", "Reason", "Overcharge"], rows)
        )

    @page("lines.csv")
    def blank(self, request: StaffRequest) -> HttpResponseBase:
        return csv_download("lines.csv", [*COLUMNS, *OPTIONAL], [])
