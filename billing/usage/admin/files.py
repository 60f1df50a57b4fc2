from functools import partial
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import Http404, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from unfold.decorators import display

from accesstariff.core.db.records import visible
from accesstariff.core.jobs import Outcome, job_start
from accesstariff.core.links import link
from accesstariff.core.models import Job
from accesstariff.core.users import StaffRequest
from accesstariff.core.values.errors import Refusal
from accesstariff.core.web.forms import FilesField
from accesstariff.core.web.menu import Menu
from accesstariff.core.web.screens import ReadOnlyScreen, page
from accesstariff.core.web.worklist import jobs_of
from billing.usage import selectors, tasks
from billing.usage.admin.replacing import (
    FilesForm,
    LayoutForm,
    ReasonForm,
    agreement_page,
    replace_page,
)
from billing.usage.models import CallFile, Profile
from billing.usage.printing import original_download
from billing.usage.selectors import suspense
from billing.usage.selectors.readings import read_before_change, unread_numbers, wrong_conversions
from billing.usage.services import Replacement, back_out_preview
from billing.usage.services.inbox import inbox_path, inbox_put_away

RECENT = 8
REPLACES = "The new reading takes the place of the first. You see its effect on each bill before it is saved."


class UploadForm(forms.Form):
    uploads = FilesField(
        label="Files",
        help_text="CSV, a workbook, XML, JSON Lines, Parquet or a switch's own text; also in gzip or ZIP.",
    )
    profile = forms.ModelChoiceField(
        Profile.objects.all(),
        required=False,
        label="Layout",
        empty_label="The standard columns, or the profile for the file's name",
    )


def count_column(field: str) -> Any:
    @admin.display(description=field, ordering=field)
    def column(self: Any, file: CallFile) -> str:
        return f"{getattr(file, field):,}"

    column.raw = lambda file: getattr(file, field)  # type: ignore[attr-defined]
    return column


@admin.register(CallFile)
class CallFileAdmin(ReadOnlyScreen):
    accepted = count_column("accepted")
    duplicates = count_column("duplicates")
    suspended = count_column("suspended")
    excluded = count_column("excluded")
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

    def get_queryset(self, request: StaffRequest) -> QuerySet[CallFile]:
        return selectors.with_counts(super().get_queryset(request))

    @display(
        ordering="backed_out_at", label={"imported": "success", "backed out": "danger", "replaced": "info"}
    )
    def status(self, file: CallFile) -> str:
        return file.status

    @page("import/", "add", menu=Menu("Billing", 10, "upload", "Import calls"), button="Import calls")
    def upload(self, request: StaffRequest) -> HttpResponseBase:
        def act(form: Any) -> HttpResponseBase:
            uploads = form.cleaned_data["uploads"]
            profile = form.cleaned_data["profile"]
            return redirect(tasks.upload_start(uploads, profile, request.user))

        places = [
            ("All files", "usage_callfile_changelist", "view"),
            ("Suspended records", "usage_setaside_causes", "usage.view_setaside"),
            ("Find a call", "usage_struckcall_find", "usage.view_struckcall"),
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
    def change(self, request: StaffRequest, file: CallFile) -> HttpResponseBase:
        buttons = self.buttons(request, file)
        return self.render(
            request,
            "usage/file.html",
            f"Calls in {file}",
            file=file,
            buttons=buttons[:1] if file.backed_out_at else buttons,
            profile_changed=file.profile and read_before_change(file.profile).contains(file),
            conversions={str(each) for each in wrong_conversions().filter(batch__file=file)},
            unread=unread_numbers(file),
            is_old=not file.backed_out_at and file.batches.values_list("longest", flat=True).first() is None,
            offices=selectors.file_offices(file),
            causes=suspense.by_cause(selectors.set_aside().filter(batch__file=file)),
        )

    @page("<int:pk>/original/", button="Download the original")
    def original(self, request: Any, file: CallFile) -> HttpResponseBase:
        return original_download(file, request.user)

    @page("<int:pk>/read-again/", "usage.change_setaside", button="Retry what was set aside")
    def read_again(self, request: StaffRequest, file: CallFile) -> HttpResponseBase:
        title = f"Retry what was set aside from {file}"

        def act(form: Any) -> HttpResponseBase:
            return redirect(job_start(tasks.read_again, title, user=request.user, file_id=file.pk))

        lead = (
            "Its suspended and excluded records are read again, with today's offices, accounts and "
            "profile. Its accepted calls stay as they are."
        )
        return self.form_page(request, forms.Form, act, title=title, submit="Retry", lead=lead)

    @page("<int:pk>/replace/", "back_out", button="Read again")
    def replace(self, request: StaffRequest, file: CallFile) -> HttpResponseBase:
        def wanted(form: forms.Form) -> Replacement:
            profile = form.cleaned_data["profile"]
            return Replacement(files=[file], profile=profile, is_standard=profile is None)

        return replace_page(
            self,
            request,
            LayoutForm,
            wanted,
            tasks.replace_start,
            title=f"Read {file} again",
            initial={"profile": file.profile_id},
            lead=f"The whole file is read with today's profile and offices. {REPLACES}",
        )

    @page("outdated/", "back_out")
    def outdated(self, request: StaffRequest) -> HttpResponseBase:
        """A profile's files from before it changed, or else those whose office has another time zone."""
        if "profile" in request.GET:
            profiles = visible(Profile.objects.all(), request.user)
            number = request.GET["profile"]
            profile = get_object_or_404(profiles, pk=number[:18] if number.isdecimal() else 0)
            files = read_before_change(profile)
            lead = (
                f"These files were read before the profile “{profile}” last changed. Choose those that it "
                "read wrongly, and leave any from before the switch itself changed."
            )
        else:
            files = CallFile.objects.filter(pk__in=wrong_conversions().values("batch__file"))
            lead = "These files were read before an office's time zone was corrected."
        files = files.filter(pk__in=selectors.files_of(request.user))
        if not files.exists():
            raise Refusal("No file is left to read again.")
        return replace_page(
            self,
            request,
            partial(FilesForm, files),
            lambda form: Replacement(files=list(form.cleaned_data["chosen"])),
            tasks.replace_start,
            title="Read files again",
            initial={"chosen": files},
            lead=f"{lead} {REPLACES}",
        )

    @page("refused/<int:job_id>/", "back_out")
    def decide(self, request: StaffRequest, job_id: int) -> HttpResponseBase:
        job = self._refused(request, job_id)
        replacement = tasks.replacement_for(job)
        return replace_page(
            self,
            request,
            ReasonForm,
            lambda _: replacement,
            partial(tasks.replace_start, refused=job),
            title="Replace the first reading?",
            refusal=job.message,
            lead=REPLACES,
            keep=tasks.is_from_inbox(job) and link("usage_callfile_keep_first", job.pk),
        )

    @page("refused/<int:job_id>/keep/", "back_out", post_only=True)
    def keep_first(self, request: StaffRequest, job_id: int) -> HttpResponseBase:
        job = self._refused(request, job_id)
        if not tasks.is_from_inbox(job):
            raise Http404
        [path] = tasks.replacement_for(job).paths
        inbox_put_away(path, job.pk, "set-aside")
        tasks.refusal_settle(job, Outcome(f"{request.user} kept the first reading."))
        messages.success(request, f"The first reading stands. {path.name} was moved to set-aside.")
        return redirect("admin:index")

    def _refused(self, request: StaffRequest, job_id: int) -> Job:
        job = get_object_or_404(jobs_of(request.user), pk=job_id)
        if not tasks.awaiting_decision(Job.objects.all()).contains(job):
            raise Refusal("This import no longer waits for a decision.")
        return job

    @page("<int:pk>/back-out/", "back_out", button="Back out")
    def back_out(self, request: StaffRequest, file: CallFile) -> HttpResponseBase:
        return agreement_page(
            self,
            request,
            partial(back_out_preview, file=file, user=request.user),
            partial(job_start, tasks.back_out, file_id=file.pk),
            title=f"Back out {file}",
            submit="Back out",
            lead="Its calls are withdrawn, except those that another file also holds. "
            "If some are billed, you first see what the next bill will credit.",
        )
