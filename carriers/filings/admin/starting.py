"""The pages that come before a filing: beginning one, a new tariff, and a tariff's settings and findings."""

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
from carriers.filings.forms.rules import ProcedureForm
from carriers.filings.models import Filing, FilingProfile
from carriers.filings.selectors.filings import usual_details
from carriers.filings.selectors.published import public_address
from carriers.filings.services.drafting import filing_create
from carriers.filings.services.founding import profile_save, tariff_found
from carriers.filings.services.procedures import procedure_enter
from carriers.tariffs.models import Tariff
from carriers.tariffs.policies import check_may_edit, own_tariffs


def own_tariff(request: StaffRequest, tariff_id: int) -> Tariff:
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
        tariff = own_tariff(request, tariff_id)
        procedure = FilingProfile.of(tariff).procedure_in_use()
        usual = usual_details(tariff, request.user, timezone.localdate())
        longest = (usual["effective_date"] - usual["issued_date"]).days
        return self.form_page(
            request,
            partial(FilingForm, tariff=tariff),
            lambda form: redirect(filing_create(tariff=tariff, user=request.user, **form.cleaned_data)),
            title=f"New filing of {tariff.name}",
            submit="Begin the filing",
            initial=usual,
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
        tariff = own_tariff(request, tariff_id)
        check_may_edit(request.user, tariff)

        def act(form: Any) -> HttpResponseBase:
            profile_save(profile=form.instance, user=request.user)
            messages.success(request, f"{form.instance} are saved.")
            return redirect(link("filings_filing_changelist", tariff__id__exact=tariff.pk))

        form = partial(ProfileForm, instance=FilingProfile.of(tariff))
        return self.form_page(
            request,
            form,
            act,
            title=f"How {tariff.name} is filed",
            submit="Save",
            template="filings/settings.html",
            tariff=tariff,
            public_address=FilingProfile.of(tariff).is_published and public_address(tariff),
        )

    @page("<int:pk>/rules/", "filings.add_procedure")
    def rules(self, request: StaffRequest, filing: Filing) -> HttpResponseBase:
        """Enters the rules of a commission that has none on record, and comes back to the filing."""
        tariff = filing.tariff
        if procedure := FilingProfile.of(tariff).procedure_in_use():
            messages.info(request, f"{filing} goes by “{procedure}”. Its notice periods are below.")
            return redirect(procedure)

        def act(form: ProcedureForm) -> HttpResponseBase:
            named = {name: form.cleaned_data[name] for name in ("name", "citation")}
            entered = procedure_enter(tariff=tariff, days=form.days, user=request.user, **named)
            messages.success(request, f"{filing} is now checked under “{entered}”.")
            return redirect(filing)

        return self.form_page(
            request,
            ProcedureForm,
            act,
            title=f"Filing rules of {tariff.commission or tariff.state or tariff.name}",
            submit="Save the rules",
            initial={"name": tariff.commission},
            lead="Days are calendar days, counting the day of filing and not the effective day. "
            "The rules will serve every tariff of this state that names no others.",
        )

    @page("findings/<int:tariff_id>/")
    def findings(self, request: StaffRequest, tariff_id: int) -> HttpResponseBase:
        tariff = own_tariff(request, tariff_id)
        today = timezone.localdate()
        context = {"tariff": tariff, "today": today, "findings": tariff_findings(tariff, today)}
        return self.render(request, "filings/in_force.html", f"Findings in {tariff.name}", **context)
