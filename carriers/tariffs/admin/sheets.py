from functools import partial
from typing import Any

from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpResponseBase
from django.shortcuts import redirect
from django.utils import timezone

from accesstariff.core.links import link
from accesstariff.core.output.downloads import download
from accesstariff.core.users import StaffRequest
from accesstariff.core.web.screens import ReadOnlyScreen, page
from carriers.tariffs.admin.warnings import point_out
from carriers.tariffs.forms.sheets import TranscriptionForm
from carriers.tariffs.forms.tariffs import RedlineForm
from carriers.tariffs.models import SheetRevision
from carriers.tariffs.policies import check_may_edit, may_edit
from carriers.tariffs.printing import PrintedSheet, as_filed, sheets_pdf
from carriers.tariffs.selectors.reading import (
    latest_transcription,
    neighbours,
    paragraph_stating,
    predecessor,
    sheet_history,
)
from carriers.tariffs.services import revision_correct


@admin.register(SheetRevision)
class SheetRevisionAdmin(ReadOnlyScreen):
    list_display = ["__str__", "sheet__tariff", "title", "effective_date", "transmittal", "reason"]
    list_filter = ["sheet__tariff", "is_date_assumed"]
    is_searched = True
    search_fields = ["sheet__number", "title", "text", "transmittal", "rates__usoc__iexact"]

    def get_queryset(self, request: StaffRequest) -> QuerySet[SheetRevision]:
        return super().get_queryset(request).select_related("sheet__tariff")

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
            latest=latest,
            before=before,
            after=after,
            may_correct=self.may(request, "add")
            and not revision.is_annulled
            and may_edit(request.user, tariff, revision.provisions()),
        )

    @page("<int:pk>/pdf/")
    def pdf(self, request: StaffRequest, revision: SheetRevision) -> HttpResponseBase:
        return download(f"{revision}.pdf", sheets_pdf(as_filed([revision])))

    @page("<int:pk>/redline/")
    def redline(self, request: StaffRequest, revision: SheetRevision) -> HttpResponseBase:
        history = sheet_history(revision.sheet, timezone.localdate())
        defaults = {"old": (predecessor(revision) or revision).pk, "new": revision.pk}
        form = RedlineForm(defaults | request.GET.dict(), history)
        sheet = PrintedSheet(form.cleaned_data["new"], form.cleaned_data["old"]) if form.is_valid() else None
        if sheet and request.GET.get("format") == "pdf":
            return download(f"{sheet.revision} redline.pdf", sheets_pdf([sheet], redline=True))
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
