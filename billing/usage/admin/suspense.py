from typing import Any

from django import forms
from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpResponseBase
from django.shortcuts import redirect

from accesstariff.core.jobs import job_start
from accesstariff.core.links import link
from accesstariff.core.users import StaffRequest
from accesstariff.core.values.errors import Refusal
from accesstariff.core.values.words import counted
from accesstariff.core.web.list_parts import VisibleFilter
from accesstariff.core.web.screens import ReadOnlyScreen, page
from billing.usage import selectors, tasks
from billing.usage.models import SetAside
from billing.usage.printing import records_download
from billing.usage.selectors import suspense
from billing.usage.selectors.ownership import held_over_calls
from billing.usage.services import lots_write_off

SHOWN = 100
Outcome = SetAside.Outcome


class WriteOffForm(forms.Form):
    reason = forms.CharField(max_length=200)
    through = forms.IntegerField(widget=forms.HiddenInput, min_value=0, max_value=2**62)


@admin.register(SetAside)
class SetAsideAdmin(ReadOnlyScreen):
    list_display = ["day", "office", "outcome", "cause", "subject", "records", "minutes", "file", "reason"]
    list_filter = ["outcome", ("office", VisibleFilter), "day"]
    list_select_related = ["office", "batch__file"]
    list_display_links = None
    search_fields = ["cause", "subject", "reason", "batch__file__name"]

    def get_queryset(self, request: StaffRequest) -> QuerySet[SetAside]:
        return super().get_queryset(request).order_by("-day", "pk")

    def minutes(self, lot: SetAside) -> Any:
        return selectors.minutes(lot.milliseconds)

    def file(self, lot: SetAside) -> str:
        return lot.batch.file.name

    @page("<int:pk>/change/")
    def change(self, request: StaffRequest, lot: SetAside) -> HttpResponseBase:
        return redirect(
            link("usage_setaside_records", outcome=lot.outcome, cause=lot.cause, subject=lot.subject)
        )

    @page("causes/", button="By cause")
    def causes(self, request: StaffRequest) -> HttpResponseBase:
        lots = selectors.set_aside(request.user)
        return self.render(
            request,
            "usage/suspense.html",
            "Suspended records",
            suspended=suspense.by_cause(lots.filter(outcome=Outcome.SUSPENDED)),
            written_off=suspense.by_cause(lots.filter(outcome=Outcome.WRITTEN_OFF)),
            held_over=held_over_calls(request.user),
            waits_for_retry=lots.filter(outcome=Outcome.SUSPENDED, is_held_over=True).exists(),
        )

    @page("move-held-over/", "change", post_only=True)
    def move_held_over(self, request: Any) -> HttpResponseBase:
        return redirect(tasks.held_over_start(request.user))

    @page("records/")
    def records(self, request: StaffRequest) -> HttpResponseBase:
        lots, cause = self._chosen(request)
        return self.render(
            request,
            "usage/records.html",
            cause.title,
            cause=cause,
            columns=suspense.RECORD_COLUMNS,
            rows=list(suspense.record_rows(lots, SHOWN)),
            write_offs=lots.exclude(reason="").values("reason", "written_off_by__username").distinct(),
        )

    @page("records.csv")
    def records_csv(self, request: StaffRequest) -> HttpResponseBase:
        lots, _ = self._chosen(request)
        return records_download(lots)

    @page("retry/", "change", post_only=True)
    def retry(self, request: StaffRequest) -> HttpResponseBase:
        wanted = suspense.selection(request.GET)
        return redirect(job_start(tasks.retry, "Retry suspended records", user=request.user, wanted=wanted))

    @page("write-off/", "change")
    def write_off(self, request: StaffRequest) -> HttpResponseBase:
        lots, cause = self._chosen(request)

        def act(form: Any) -> HttpResponseBase:
            seen = lots.filter(pk__lte=form.cleaned_data["through"])
            count = lots_write_off(lots=seen, reason=form.cleaned_data["reason"], user=request.user)
            messages.success(request, f"Written off: {counted(count, 'record')}.")
            return redirect(link("usage_setaside_causes"))

        return self.form_page(
            request,
            WriteOffForm,
            act,
            title="Write off",
            submit="Write off",
            initial={"through": lots.latest("pk").pk},
            lead=f"{cause.title}: {counted(cause.records, 'record')}, {cause.minutes:,} minutes. "
            "They stay on file and are not billed.",
        )

    def _chosen(self, request: StaffRequest) -> tuple[QuerySet[SetAside], suspense.Cause]:
        lots = selectors.set_aside(request.user).filter(**suspense.selection(request.GET))
        if not (causes := suspense.by_cause(lots)):
            raise Refusal("Those records are no longer there.")
        return lots.filter(**suspense.selection(causes[0].query)), causes[0]
