from functools import partial
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.http import Http404, HttpResponseBase
from django.shortcuts import redirect
from unfold.decorators import display

from accesstariff.core.db.history import reason_give
from accesstariff.core.db.mending import Preview, mend
from accesstariff.core.jobs import UNFINISHED, job_retry, may_retry
from accesstariff.core.models import Job
from accesstariff.core.output.downloads import csv_download
from accesstariff.core.tables.loading import known_tables, tables_load
from accesstariff.core.users import StaffRequest
from accesstariff.core.values.errors import Refusal
from accesstariff.core.web.calculators import known_calculators
from accesstariff.core.web.forms import FilesField, as_temporary_files
from accesstariff.core.web.hidden_fields import REASON, SEEN
from accesstariff.core.web.kept_uploads import uploads_keep
from accesstariff.core.web.large_loads import is_large, load_confirm, load_start
from accesstariff.core.web.menu import Menu
from accesstariff.core.web.screens import ReadOnlyScreen, page
from accesstariff.core.web.status import TestMailForm, parts, trial_message_send


class LoadForm(forms.Form):
    uploads = FilesField(
        label="Files",
        help_text="CSV files or workbooks (XLSX, XLS, ODS). Name each file or sheet after its table.",
    )
    dry_run = forms.BooleanField(label="Only check the files", required=False)


@admin.register(Job)
class JobAdmin(ReadOnlyScreen):
    menu = Menu("Setup", 80, "manufacturing")
    list_display = ["title", "status", "percent", "message", "user", "created_at"]
    list_filter = ["state", "created_at"]
    list_select_related = ["user"]
    search_fields = ["title", "message"]

    @display(ordering="state", label={"done": "success", "failed": "danger", "running": "info"})
    def status(self, job: Job) -> str:
        return job.state

    @page("<int:pk>/change/")
    def change(self, request: StaffRequest, job: Job) -> HttpResponseBase:
        children = job.children.all()
        waiting = children.filter(state__in=UNFINISHED).count()
        count = children.count()
        return self.render(
            request,
            "core/job.html",
            job.title,
            job=job,
            is_busy=job.state in UNFINISHED or waiting,
            percent=100 * (count - waiting) // count if count else job.percent,
            children=children.order_by("-state", "pk")[:200],
            may_retry=may_retry(job, request.user),
        )

    @page("<int:pk>/retry/", post_only=True)
    def retry(self, request: StaffRequest, job: Job) -> HttpResponseBase:
        if may_retry(job, request.user):
            job_retry(job)
        return redirect(job)

    @page("load/", "core.load_tables", menu=Menu("Setup", 70, "upload_file", "Load tables"), mends=True)
    def load(self, request: StaffRequest) -> HttpResponseBase:
        def act(form: LoadForm) -> HttpResponseBase:
            dry_run = form.cleaned_data["dry_run"]
            reason = request.POST.get(REASON, "").replace("\0", "").strip()
            reason_give(request, "")  # Each row gives its own, with its place in the file.
            with as_temporary_files(form.cleaned_data["uploads"]) as paths:
                if is_large(paths):
                    kept = uploads_keep(request)
                    return redirect(
                        load_start(kept, request.user, reason=reason, dry_run=dry_run, previewed="")
                    )
                load = partial(tables_load, paths, user=request.user, reason=reason)
                if dry_run:
                    counts, preview = mend(load, keep=lambda _: False, user=request.user)
                    for line in preview.lines:
                        messages.info(request, f"If they are loaded: {line}")
                else:
                    counts = load()
            outcome = "Checked, not loaded" if dry_run else "Loaded"
            for name, count in counts.items():
                level = messages.WARNING if count.warnings else messages.SUCCESS
                messages.add_message(request, level, f"{outcome}: {name}, {count}.")
            return redirect(request.path)

        tables = known_tables().values()
        return self.form_page(
            request,
            LoadForm,
            act,
            title="Load tables",
            submit="Load",
            template="core/load.html",
            tables=tables,
        )

    @page("<int:pk>/load/", "core.load_tables")
    def confirm_load(self, request: StaffRequest, job: Job) -> HttpResponseBase:
        """A large load that reaches issued bills is undone, and goes again once its user agrees."""
        if job.user != request.user or not job.result:
            raise Http404
        if job.state != Job.State.FAILED:
            return redirect(job)
        reason = request.POST.get(REASON, "").replace("\0", "").strip()
        preview = Preview.from_json(job.result["corrections"])
        if reason:
            seen = request.POST.get(SEEN, "").replace("\0", "")
            return redirect(load_confirm(job, reason=reason, previewed=seen))
        context: dict[str, Any] = {
            "preview": preview,
            "reason": job.arguments["reason"],
            "has_moved": job.arguments["previewed"],
        }
        return self.render(
            request, "core/mend.html", "Correct issued bills?", is_first_asking=True, **context
        )

    @page("load/<slug:name>.csv", "core.load_tables")
    def blank_table(self, request: StaffRequest, name: str) -> HttpResponseBase:
        table = known_tables().get(name)
        if table is None:
            raise Http404
        return csv_download(f"{name}.csv", [*table.columns, *table.optional], [])

    @page("status/", "core.check_status", menu=Menu("Setup", 85, "monitor_heart", "Status"))
    def status_page(self, request: StaffRequest) -> HttpResponseBase:
        def act(form: TestMailForm) -> HttpResponseBase:
            messages.success(request, trial_message_send(to=form.cleaned_data["to"], user=request.user))
            return redirect(request.path)

        context: dict[str, Any] = {
            "template": "core/status.html",
            "initial": {"to": request.user.email},
            "parts": parts,
        }
        return self.form_page(request, TestMailForm, act, title="Status", submit="Send", **context)

    @page("calculator/", "tariffs.view_tariff", menu=Menu("Tariffs", 90, "calculate", "Calculator"))
    def calculator(self, request: StaffRequest) -> HttpResponseBase:
        calculators = known_calculators()
        chosen = calculators.get(request.GET.get("calculator", "")) or next(iter(calculators.values()))
        has_inputs = any(name != "calculator" for name in request.GET)
        form = chosen.form(request.GET if has_inputs else None)
        answer = None
        if form.is_valid():
            try:
                answer = chosen.work(form)
            except Refusal as refusal:
                form.add_error(None, str(refusal))
        context = {"calculators": calculators.values(), "chosen": chosen, "form": form, "answer": answer}
        return self.render(request, "core/calculator.html", "Calculator", **context)
