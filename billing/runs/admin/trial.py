"""Try a bill, under a tariff in force or as a draft filing would leave it."""

from datetime import date
from typing import Any

from django.http import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.utils import timezone

from accesstariff.core.users import StaffRequest
from accesstariff.core.values.errors import Missing
from accesstariff.core.values.money import total
from accesstariff.core.web.screens import Screen, page
from billing.rating.split import JURISDICTIONS
from billing.runs.forms.trial import TrialForm
from billing.runs.rules.trial import price_trial
from carriers.filings.selectors.filings import filing_drafts, visible_filings
from carriers.tariffs.models import SheetRevision, Tariff
from carriers.tariffs.selectors.faults import overlaps


class TrialPage(Screen):
    @page("try/<int:tariff_id>/", "tariffs.view_tariff")
    def trial(self, request: StaffRequest, tariff_id: int) -> HttpResponseBase:
        tariff = get_object_or_404(Tariff, pk=tariff_id)
        return self._trial(request, tariff, timezone.localdate(), [], f"Try a bill under {tariff.name}")

    @page("try-filing/<int:filing_id>/", "filings.view_filing")
    def trial_of_filing(self, request: StaffRequest, filing_id: int) -> HttpResponseBase:
        filing = get_object_or_404(visible_filings(request.user), pk=filing_id)
        title = f"Try a bill under {filing} of {filing.tariff.name}"
        return self._trial(request, filing.tariff, filing.effective_date, filing_drafts(filing), title)

    def _trial(
        self, request: StaffRequest, tariff: Tariff, day: date, drafts: list[SheetRevision], title: str
    ) -> HttpResponseBase:
        form = TrialForm(request.GET, tariff, day, drafts)
        context: dict[str, Any] = {"form": form, "tariff": tariff}
        trial = form.trial() if form.is_valid() else None
        if trial and (trial.traffic or trial.purchases):
            try:
                priced = price_trial(trial, form.book)
            except Missing as missing:
                context["reasons"] = [str(each) for each in missing.each]
            else:
                context["lines"] = [(line, JURISDICTIONS.get(line.jurisdiction, "")) for line in priced.lines]
                context["overlaps"] = list(
                    overlaps((line.revision_id, line.rate_code) for line in priced.lines)
                )
                context |= {"priced": priced, "total": total(line.amount for line in priced.lines)}
        return self.render(request, "runs/trial.html", title, **context)
