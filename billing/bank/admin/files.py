from functools import partial
from typing import Any

from django.contrib import admin, messages
from django.core.files.uploadedfile import UploadedFile
from django.db.models import Count, Sum
from django.http import HttpResponseBase
from django.shortcuts import redirect

from accesstariff.core.links import link
from accesstariff.core.output.attachments import attachments_of
from accesstariff.core.tables.mapping import MappedTable
from accesstariff.core.tables.unpacking import check_size
from accesstariff.core.users import StaffRequest
from accesstariff.core.web.attachments import WithAttachments
from accesstariff.core.web.forms import as_temporary_files
from accesstariff.core.web.list_parts import VisibleFilter, money_column
from accesstariff.core.web.mapping import SHOWN, mapping_page
from accesstariff.core.web.menu import Menu
from accesstariff.core.web.screens import ReadOnlyScreen, page
from billing.bank.forms import ImportForm, TableForm
from billing.bank.models import BankFile, Credit
from billing.bank.readers.files import LARGEST_FILE, UnknownColumns
from billing.bank.readers.lockbox import LOCKBOX, lockbox_read
from billing.bank.services.files import Remitted, file_back_out, remittance_import, statements_import
from billing.receivables.forms import ReasonForm

CREDITS_SHOWN = 200


@admin.register(BankFile)
class BankFileAdmin(WithAttachments, ReadOnlyScreen):
    menu = Menu("Receivables", 22, "account_balance")
    credits_total = money_column("total", "credits")
    list_display = ["name", "format", "carrier", "credits_total", "imported_at", "user", "backed_out_at"]
    list_filter = [("carrier", VisibleFilter), "format", "imported_at"]
    list_select_related = ["carrier", "user"]
    search_fields = ["name", "reason"]

    @page("add/", "add", button="Import from the bank")
    def add(self, request: StaffRequest) -> HttpResponseBase:
        def act(form: ImportForm) -> HttpResponseBase:
            uploads = form.cleaned_data["upload"]
            carrier = form.cleaned_data["carrier"]
            try:
                with as_temporary_files(uploads) as paths:
                    return _done(request, remittance_import(paths=paths, carrier=carrier, user=request.user))
            except UnknownColumns:
                if len(uploads) > 1:
                    raise
                return self.map_table(request)

        if SHOWN in request.POST:
            return self.map_table(request)
        return self.form_page(
            request,
            ImportForm,
            act,
            title="Import from the bank",
            lead="A credit that names its invoices pays them. The others wait as unidentified cash. A file "
            "or a credit that you have imported or keyed before adds nothing.",
            submit="Import",
        )

    @page("table/", "add", button="Map a lockbox table")
    def map_table(self, request: StaffRequest) -> HttpResponseBase:
        def act(mapped: MappedTable, upload: UploadedFile, form: Any) -> HttpResponseBase:
            check_size(str(upload.name), upload.size or 0, LARGEST_FILE)
            read = (lockbox_read(mapped, form.cleaned_data["day"]), upload.read())
            carrier = form.cleaned_data["carrier"]
            return _done(request, statements_import(statements=[read], carrier=carrier, user=request.user))

        return mapping_page(
            self,
            request,
            LOCKBOX,
            act,
            title="Import a lockbox table",
            lead="Say once which column is which. Later files with the same headings need no asking.",
            submit="Import",
            form_class=partial(TableForm, initial={"carrier": request.POST.get("carrier")}),
        )

    @page("<int:pk>/change/")
    def change(self, request: StaffRequest, file: BankFile) -> HttpResponseBase:
        sums = file.credits.values_list("status").order_by("status").annotate(Count("pk"), Sum("amount"))
        credits = file.credits.order_by("line", "pk")
        return self.render(
            request,
            "bank/file.html",
            file.name,
            file=file,
            sums=[(Credit.Status(status).label, count, amount) for status, count, amount in sums],
            credits=credits[:CREDITS_SHOWN],
            has_more=credits[CREDITS_SHOWN:].exists(),
            attachments=attachments_of(file),
        )

    @page("<int:pk>/back-out/", "back_out", mends=True)
    def back_out(self, request: StaffRequest, file: BankFile) -> HttpResponseBase:
        def act(form: ReasonForm) -> HttpResponseBase:
            file_back_out(file=file, user=request.user, **form.cleaned_data)
            messages.success(request, f"{file} is backed out.")
            return redirect(file)

        return self.form_page(
            request,
            ReasonForm,
            act,
            title=f"Back out {file}",
            lead="The payments made from it are reversed, and its unidentified cash leaves the journal. "
            "Payments that staff keyed stay. You can then import it again, such as for another carrier.",
            submit="Back out",
        )


def _done(request: StaffRequest, remitted: Remitted) -> HttpResponseBase:
    messages.success(request, str(remitted))
    return redirect(remitted.files[0] if len(remitted.files) == 1 else link("bank_bankfile_changelist"))
