from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import FileResponse, HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from unfold.decorators import display

from accesstariff.core.errors import Refusal
from accesstariff.core.forms import FilesField
from accesstariff.core.jobs import job_start
from accesstariff.core.links import link
from accesstariff.core.menu import Menu
from accesstariff.core.screens import ReadOnlyScreen, page
from billing.usage import selectors, suspense, tasks
from billing.usage.inbox import inbox_path
from billing.usage.models import CallFile, Profile

RECENT = 8


class UploadForm(forms.Form):
    uploads = FilesField(
        label="Files", help_text="CSV, XLSX, Parquet or a switch's own text; also inside gzip or ZIP."
    )
    profile = forms.ModelChoiceField(
        Profile.objects.all(),
        required=False,
        label="Layout",
        empty_label="The standard columns, or the profile for the file's name",
    )


class ReasonForm(forms.Form):
    reason = forms.CharField(max_length=200)


def count_column(field: str) -> Any:
    @admin.display(description=field, ordering=field)
    def column(self: Any, file: CallFile) -> str:
        return f"{getattr(file, field):,}"

    column.raw = lambda file: getattr(file, field)  # type: ignore[attr-defined]
    return column


@admin.register(CallFile)
class CallFileAdmin(ReadOnlyScreen):
    accepted, duplicates = count_column("accepted"), count_column("duplicates")
    suspended, excluded = count_column("suspended"), count_column("excluded")
    list_display = [
        "name",
        "status",
        "accepted",
        "duplicates",
        "suspended",
        "excluded",
        "imported_at",
        "user",
    ]
    list_filter = ["imported_at"]
    list_select_related = ["user"]
    search_fields = ["name", "reason"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[CallFile]:
        return selectors.with_counts(selectors.files_of(request.user))

    @display(ordering="backed_out_at", label={"imported": "success", "backed out": "danger"})
    def status(self, file: CallFile) -> str:
        return "backed out" if file.backed_out_at else "imported"

    @page("import/", "add", menu=Menu("Billing", 10, "upload", "Import calls"), button="Import calls")
    def upload(self, request: HttpRequest) -> HttpResponseBase:
        def act(form: Any) -> HttpResponseBase:
            uploads, profile = form.cleaned_data["uploads"], form.cleaned_data["profile"]
            return redirect(tasks.upload_start(uploads, profile, request.user))

        places = [
            ("All files", "usage_callfile_changelist", "view"),
            ("Suspended records", "usage_setaside_causes", "usage.view_setaside"),
            ("Import profiles", "usage_profile_changelist", "usage.view_profile"),
            ("Area codes", "usage_areacode_changelist", "usage.view_areacode"),
        ]
        return self.form_page(
            request,
            UploadForm,
            act,
            title="Import calls",
            submit="Import",
            template="usage/upload.html",
            buttons=[(label, link(name)) for label, name, needs in places if self.may(request, needs)],
            recent=self.get_queryset(request)[:RECENT] if self.may(request, "view") else [],
            inbox=inbox_path(),
        )

    @page("<int:pk>/change/")
    def change(self, request: HttpRequest, file: CallFile) -> HttpResponseBase:
        buttons = self.buttons(request, file)
        return self.render(
            request,
            "usage/file.html",
            f"Calls in {file}",
            file=file,
            buttons=buttons[:1] if file.backed_out_at else buttons,
            offices=selectors.file_offices(file),
            causes=suspense.by_cause(selectors.set_aside().filter(batch__file=file)),
        )

    @page("<int:pk>/original/", button="Download the original")
    def original(self, request: Any, file: CallFile) -> HttpResponseBase:
        run = file.folder.partition("/")[0]
        together = CallFile.objects.filter(folder__startswith=run, upload_name=file.upload_name)
        if together.exclude(pk__in=selectors.files_of(request.user)).exists():
            raise Refusal(f"{file.upload_name} also holds calls of a carrier that you do not work for.")
        if not file.original.is_file():
            raise Refusal(f"The copy of {file} is missing from the home folder.")
        return FileResponse(file.original.open("rb"), as_attachment=True, filename=file.upload_name)

    @page("<int:pk>/read-again/", "usage.change_setaside", button="Read again")
    def read_again(self, request: HttpRequest, file: CallFile) -> HttpResponseBase:
        def act(form: Any) -> HttpResponseBase:
            return redirect(
                job_start(tasks.read_again, f"Read {file} again", user=request.user, file_id=file.pk)
            )

        lead = (
            "Its suspended and excluded records are read again, with today's offices, accounts and "
            "profile. Its accepted calls stay as they are."
        )
        return self.form_page(request, forms.Form, act, title=f"Read {file} again", submit="Read", lead=lead)

    @page("<int:pk>/back-out/", "back_out", button="Back out")
    def back_out(self, request: HttpRequest, file: CallFile) -> HttpResponseBase:
        def act(form: Any) -> HttpResponseBase:
            title, reason = f"Back out {file}", form.cleaned_data["reason"]
            return redirect(
                job_start(tasks.back_out, title, user=request.user, file_id=file.pk, reason=reason)
            )

        lead = (
            "Its calls are withdrawn, except those that another file also holds. "
            "Where they are already billed, the next bill credits them."
        )
        return self.form_page(
            request, ReasonForm, act, title=f"Back out {file}", submit="Back out", lead=lead
        )
