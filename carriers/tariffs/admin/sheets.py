from functools import partial
from typing import Any

from django.contrib import admin, messages
from django.db.models import Q, QuerySet
from django.http import HttpResponseBase, JsonResponse
from django.shortcuts import redirect
from django.utils import timezone

from accesstariff.core.links import link
from accesstariff.core.users import StaffRequest
from accesstariff.core.web.screens import ReadOnlyScreen, page
from carriers.tariffs.admin.carrying import CarryingPages
from carriers.tariffs.admin.downloads import sheets_download
from carriers.tariffs.admin.warnings import point_out
from carriers.tariffs.forms.sheets import TranscriptionForm
from carriers.tariffs.forms.tariffs import RedlineForm
from carriers.tariffs.forms.terms import TermForm
from carriers.tariffs.models import Rate, SheetRevision, Tariff
from carriers.tariffs.policies import check_may_edit, may_edit
from carriers.tariffs.printing import PrintedSheet, as_filed
from carriers.tariffs.selectors.copies import copies_of_mistakes
from carriers.tariffs.selectors.reading import (
    latest_transcription,
    neighbours,
    paragraph_stating,
    predecessor,
    sheet_history,
)
from carriers.tariffs.selectors.searching import with_figure
from carriers.tariffs.selectors.wording import wording_for
from carriers.tariffs.services import revision_correct


@admin.register(SheetRevision)
class SheetRevisionAdmin(ReadOnlyScreen, CarryingPages):
    list_display = ["__str__", "sheet__tariff", "title", "effective_date", "transmittal", "reason"]
    list_filter = ["sheet__tariff", "is_date_assumed"]
    is_searched = True
    search_fields = ["sheet__number", "title", "text", "transmittal", "rates__usoc__iexact"]

    def get_queryset(self, request: StaffRequest) -> QuerySet[SheetRevision]:
        return super().get_queryset(request).select_related("sheet__tariff")

    def get_search_results(self, request: Any, queryset: Any, search_term: str) -> tuple[Any, bool]:
        found, _ = super().get_search_results(request, queryset, search_term)
        priced = with_figure(Rate.objects.all(), search_term).values("revision")
        return queryset.filter(Q(pk__in=found.values("pk")) | Q(pk__in=priced)), False

    def context_of(self, revision: SheetRevision) -> str:
        return f"{revision.sheet.tariff}: {revision.title}"

    @page("<int:pk>/change/")
    def change(self, request: StaffRequest, revision: SheetRevision) -> HttpResponseBase:
        tariff = revision.sheet.tariff
        today = timezone.localdate()
        history = sheet_history(revision.sheet, today)
        latest = latest_transcription(revision)
        before, after = neighbours(latest, today)
        return self.render(
            request,
            "tariffs/sheet.html",
            revision.citation,
            revision=revision,
            tariff=tariff,
            printed=as_filed([revision])[0],
            rates=revision.rates.select_related("issuer"),
            terms=[(term, paragraph_stating(revision, term)) for term in revision.terms.all()],
            history=history,
            copies=copies_of_mistakes(revision),
            latest=latest,
            before=before,
            after=after,
            may_correct=self.may(request, "add")
            and not revision.is_annulled
            and may_edit(request.user, tariff, revision.provisions()),
        )

    @page("wording/")
    def wording(self, request: StaffRequest) -> HttpResponseBase:
        """Prose for the terms that the editor's fields describe. It lists the rates on its sheet too."""
        form = TermForm(request.GET, issuers=[])
        if not form.is_valid():
            return JsonResponse({"fault": "Fill in these terms first."})
        placed = dict(zip(request.GET.getlist("rate"), request.GET.getlist("tag"), strict=False))
        tariff = Tariff.objects.filter(code=request.GET.get("tariff", "")).first()
        return JsonResponse({"wording": wording_for(form.term(), placed, tariff)})

    @page("<int:pk>/pdf/")
    def pdf(self, request: StaffRequest, revision: SheetRevision) -> HttpResponseBase:
        return sheets_download(request, str(revision), as_filed([revision]))

    @page("<int:pk>/redline/")
    def redline(self, request: StaffRequest, revision: SheetRevision) -> HttpResponseBase:
        history = sheet_history(revision.sheet, timezone.localdate())
        defaults = {"old": (predecessor(revision) or revision).pk, "new": revision.pk}
        form = RedlineForm(defaults | request.GET.dict(), history)
        sheet = PrintedSheet(form.cleaned_data["new"], form.cleaned_data["old"]) if form.is_valid() else None
        if sheet and request.GET.get("format") in ("pdf", "docx"):
            return sheets_download(request, f"{sheet.revision} redline", [sheet], redline=True)
        return self.render(
            request,
            "tariffs/redline_page.html",
            f"Redline of {revision.sheet}, {revision.sheet.tariff.name}",
            revision=revision,
            form=form,
            printed=sheet,
            comparison=sheet.comparison() if sheet else None,
        )

    @page("<int:pk>/correct/", "add", mends=True)
    def correct(self, request: StaffRequest, revision: SheetRevision) -> HttpResponseBase:
        tariff = revision.sheet.tariff
        check_may_edit(request.user, tariff, revision.provisions())
        latest = latest_transcription(revision)
        if request.method == "GET" and latest != revision:
            return redirect(link("tariffs_sheetrevision_correct", latest.pk))

        def act(form: Any) -> HttpResponseBase:
            correction = revision_correct(
                revision=revision, rates=form.rates, terms=form.terms, user=request.user, **form.cleaned_data
            )
            messages.success(request, f"{correction} is corrected. The next bill run uses it.")
            point_out(request, correction)
            if copies_of_mistakes(correction):
                return redirect(link("tariffs_sheetrevision_carry", correction.pk))
            return redirect(correction)

        return self.form_page(
            request,
            partial(TranscriptionForm, tariff=tariff, revision=revision),
            act,
            title=f"Correct {revision} of {tariff.name}",
            submit="Save the correction",
            template="tariffs/transcribe.html",
            lead="Make this copy agree with the sheet as it was filed. The copy that it replaces is kept, "
            "and the next bill adjusts any period already billed. To change a rate, make a filing instead.",
            open_rates=[rate for rate in revision.rates.all() if rate.is_open],
            back=revision,
        )
