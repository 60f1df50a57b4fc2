"""A tariff's mirrored rates, and the filing that follows their sources."""

from functools import partial
from typing import Any

from django.contrib import messages
from django.http import HttpResponseBase
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.text import get_text_list

from accesstariff.core.links import link
from accesstariff.core.users import StaffRequest
from accesstariff.core.web.screens import Screen, page
from carriers.filings.admin.starting import own_tariff
from carriers.filings.forms import FilingForm
from carriers.filings.forms.rules import MirrorForm
from carriers.filings.selectors.filings import usual_details
from carriers.filings.selectors.mirrors import lasting_drifts, mirrors_of, reflections
from carriers.filings.services.mirrors import mirror_end, mirror_set, sources_follow

SETTINGS = "filings.change_filingprofile"


class MirrorPages(Screen):
    @page("mirrors/<int:tariff_id>/", "filings.view_filingprofile", to_post=SETTINGS)
    def mirrors(self, request: StaffRequest, tariff_id: int) -> HttpResponseBase:
        tariff = own_tariff(request, tariff_id)
        today = timezone.localdate()

        def act(form: Any) -> HttpResponseBase:
            messages.success(request, f"The rate {mirror_set(user=request.user, **form.cleaned_data)}.")
            return redirect(request.path)

        return self.form_page(
            request,
            partial(MirrorForm, tariff=tariff),
            act,
            title=f"Mirrored rates of {tariff.name}",
            submit="Add",
            template="filings/mirrors.html",
            initial={"source": tariff.federal_id},
            tariff=tariff,
            reflections=[reflections(mirror, today)[0] for mirror in mirrors_of(tariff)],
            has_drifts=bool(lasting_drifts(tariff, today)),
            may_change=self.may(request, SETTINGS),
        )

    @page("mirrors/<int:tariff_id>/<int:mirror_id>/end/", SETTINGS, post_only=True)
    def end_mirror(self, request: StaffRequest, tariff_id: int, mirror_id: int) -> HttpResponseBase:
        if mirror := mirrors_of(own_tariff(request, tariff_id)).filter(pk=mirror_id).first():
            mirror_end(mirror=mirror, user=request.user)
        return redirect(link("filings_filing_mirrors", tariff_id))

    @page("mirrors/<int:tariff_id>/follow/", "add")
    def follow_sources(self, request: StaffRequest, tariff_id: int) -> HttpResponseBase:
        tariff = own_tariff(request, tariff_id)
        today = timezone.localdate()
        drifts = lasting_drifts(tariff, today)
        if not drifts:
            messages.info(request, "No mirrored rate needs a filing.")
            return redirect(link("filings_filing_mirrors", tariff.pk))
        usual = usual_details(tariff, request.user, today)
        # As soon as notice allows, but not before the first source changes.
        effective = max(usual["effective_date"], min(drift.day for drift in drifts))
        sources = get_text_list(sorted({drift.mirror.source.name for drift in drifts}), "and")
        return self.form_page(
            request,
            partial(FilingForm, tariff=tariff),
            lambda form: redirect(sources_follow(tariff=tariff, user=request.user, **form.cleaned_data)),
            title=f"New filing of {tariff.name}, for its mirrored rates",
            submit="Draft the filing",
            template="filings/follow_sources.html",
            initial=usual
            | {"effective_date": effective, "reason": f"This keeps rates equal to those of {sources}."},
            lead="The draft sets each mirrored rate to its source's figure on the effective date.",
            reflections=drifts,
        )
