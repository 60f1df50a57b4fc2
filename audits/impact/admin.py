from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import Count
from django.http import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone

from accesstariff.core.db.numbers import WholeNumberField
from accesstariff.core.db.records import visible
from accesstariff.core.jobs import job_start
from accesstariff.core.users import StaffRequest
from accesstariff.core.web.charts import Chart
from accesstariff.core.web.screens import ReadOnlyScreen, page
from audits.impact.models import Study
from audits.impact.printing import GROUPS, study_download
from audits.impact.selectors import Effect, call_coverage, effects, staleness, whole_effect
from audits.impact.tasks import price_filing
from carriers.directory.models import User
from carriers.filings.selectors import visible_filings


class StudyForm(forms.Form):
    months = WholeNumberField(label="Months to price", min_value=1, max_value=36, initial=12)


@admin.register(Study)
class StudyAdmin(ReadOnlyScreen):
    list_display = ["filing", "filing__tariff", "months", "created_at"]
    list_filter = ["created_at"]
    search_fields = ["filing__number", "filing__tariff__name"]

    @page("<int:pk>/change/")
    def change(self, request: StaffRequest, study: Study) -> HttpResponseBase:
        return redirect(study)

    @page("filing/<int:filing_id>/", to_post="add")
    def of_filing(self, request: StaffRequest, filing_id: int) -> HttpResponseBase:
        filing = get_object_or_404(visible_filings(request.user), pk=filing_id)
        study = Study.objects.filter(filing=filing).first()

        def act(form: StudyForm) -> HttpResponseBase:
            given = {"filing_id": filing.pk, "day": timezone.localdate().isoformat(), **form.cleaned_data}
            return redirect(
                job_start(price_filing, f"Revenue impact of {filing}", user=request.user, **given)
            )

        return self.form_page(
            request,
            StudyForm,
            act,
            title=f"Revenue impact of {filing}",
            submit="Price again" if study else "Price the draft",
            template="impact/study.html",
            initial={"months": study.months} if study else None,
            filing=filing,
            may_price=filing.is_open and self.may(request, "add"),
            **(_results(study, request.user) if study else {}),
        )

    @page("<int:pk>/workbook/")
    def workbook(self, request: StaffRequest, study: Study) -> HttpResponseBase:
        return study_download(study, request.user)


def _largest_first(found: list[Effect]) -> list[Effect]:
    return sorted(found, key=lambda effect: -abs(effect.change))


def _results(study: Study, user: User) -> dict[str, Any]:
    lines = visible(study.lines.all(), user)
    priced = lines.filter(problem="")
    months = effects(priced, "month")
    series = {"Present": [each.present for each in months], "Proposed": [each.proposed for each in months]}
    problems = lines.exclude(problem="").values_list("account__number", "problem").order_by("account__number")
    chart = None
    if months:
        chart = Chart("Charges by month of the bill", [f"{month.label:%b %Y}" for month in months], series)
    return {
        "study": study,
        "staleness": staleness(study, timezone.localdate()),
        "coverage": call_coverage(study, priced),
        "whole": whole_effect(priced),
        "chart": chart,
        "tables": {name: _largest_first(effects(priced, by)) for name, by in GROUPS.items()},
        "problems": problems.annotate(Count("pk")),
    }
