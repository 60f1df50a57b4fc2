"""The pages that come before a filing: beginning one, a new tariff, and a tariff's settings and findings."""

from datetime import timedelta
from functools import partial
from typing import Any

from django.contrib import messages
from django.http import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone

from accesstariff.core.links import link
from accesstariff.core.users import StaffRequest
from accesstariff.core.web.screens import Screen, page
from carriers.filings.checks import tariff_findings
from carriers.filings.forms import FilingForm, NewTariffForm, ProfileForm, TariffChoiceForm
from carriers.filings.models import FilingProfile
from carriers.filings.services.drafting import filing_create
from carriers.filings.services.founding import profile_save, tariff_found
from carriers.tariffs.models import Tariff
from carriers.tariffs.policies import check_may_edit, own_tariffs


def _own_tariff(request: StaffRequest, tariff_id: int) -> Tariff:
    return get_object_or_404(own_tariffs(request.user), pk=tariff_id, is_referenced=False)


class StartingPages(Screen):
    @page("add/", "add")
    def add(self, request: StaffRequest) -> HttpResponseBase:
        return self.form_page(
            request,
            partial(TariffChoiceForm, user=request.user),
            lambda form: redirect(link("filings_filing_begin", form.cleaned_data["tariff"].pk)),
            title="Which tariff does the filing change?",
            submit="Continue",
        )

    @page("begin/<int:tariff_id>/", "add")
    def begin(self, request: StaffRequest, tariff_id: int) -> HttpResponseBase:
        tariff = _own_tariff(request, tariff_id)
        today = timezone.localdate()
        procedure = FilingProfile.of(tariff).procedure_in_use()
        periods = procedure.periods_on(today).values() if procedure else []
        longest = max((period.days for period in periods), default=30)
        last = self.get_queryset(request).filter(tariff=tariff).values("officer", "address").first()
        return self.form_page(
            request,
            partial(FilingForm, tariff=tariff),
            lambda form: redirect(filing_create(tariff=tariff, user=request.user, **form.cleaned_data)),
            title=f"New filing of {tariff.name}",
            submit="Begin the filing",
            initial={"issued_date": today, "effective_date": today + timedelta(longest), **(last or {})},
            lead=procedure and f"The dates below leave {longest} days, the longest notice under {procedure}.",
        )

    @page("new-tariff/", "tariffs.add_tariff")
    def new_tariff(self, request: StaffRequest) -> HttpResponseBase:
        def act(form: Any) -> HttpResponseBase:
            given = form.cleaned_data
            tariff = Tariff(**{name: given.pop(name) for name in form.TARIFF_FIELDS})
            return redirect(tariff_found(tariff=tariff, user=request.user, **given))

        return self.form_page(
            request,
            partial(NewTariffForm, user=request.user),
            act,
            title="New tariff",
            submit="Begin its first filing",
            initial={"issued_date": timezone.localdate(), "reason": "This is a new tariff."},
            lead="Its first filing holds its sheets. A copy starts with the other tariff's text, rates and "
            "terms, each sheet as an Original.",
        )

    @page("settings/<int:tariff_id>/", "filings.change_filingprofile")
    def settings(self, request: StaffRequest, tariff_id: int) -> HttpResponseBase:
        tariff = _own_tariff(request, tariff_id)
        check_may_edit(request.user, tariff)

        def act(form: Any) -> HttpResponseBase:
            profile_save(profile=form.instance, user=request.user)
            messages.success(request, f"{form.instance} are saved.")
            return redirect(link("filings_filing_changelist", tariff__id__exact=tariff.pk))

        form = partial(ProfileForm, instance=FilingProfile.of(tariff))
        return self.form_page(request, form, act, title=f"How {tariff.name} is filed", submit="Save")

    @page("findings/<int:tariff_id>/")
    def findings(self, request: StaffRequest, tariff_id: int) -> HttpResponseBase:
        tariff = _own_tariff(request, tariff_id)
        today = timezone.localdate()
        context = {"tariff": tariff, "today": today, "findings": tariff_findings(tariff, today)}
        return self.render(request, "filings/in_force.html", f"Findings in {tariff.name}", **context)
