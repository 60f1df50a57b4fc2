"""The pages of tariffs that others file: entering their rates, and promoting a companion."""

from datetime import date
from functools import partial
from typing import Any

from django.contrib import messages
from django.http import HttpResponseBase
from django.shortcuts import redirect
from django.utils import timezone

from accesstariff.core.links import link
from accesstariff.core.users import StaffRequest
from accesstariff.core.values.errors import Refusal
from accesstariff.core.web.screens import Screen, page
from carriers.tariffs.forms.rates import ConcurredRateForm, RateForm
from carriers.tariffs.forms.tariffs import PromotionForm, ReferencedRateForm
from carriers.tariffs.models import Tariff
from carriers.tariffs.services.referenced import (
    Outcome,
    companion_promote,
    concurred_rate_enter,
    rates_described,
    referenced_rate_enter,
)

SAID = {"added": "entered", "changed": "corrected", "skipped": "already on record"}


class ReferencedTariffPages(Screen):
    @page("<int:pk>/enter-rate/", "tariffs.add_rate", mends=True)
    def enter_rate(self, request: StaffRequest, tariff: Tariff) -> HttpResponseBase:
        if not tariff.is_referenced:
            raise Refusal(f"The rates of {tariff.code} change by a filing.")

        def entered(outcome: Outcome, code: str, day: date) -> HttpResponseBase:
            messages.success(request, f"Rate {code} from {day} is {SAID[outcome]}.")
            return redirect(link("tariffs_tariff_change", tariff.pk, on=max(day, timezone.localdate())))

        def enter_price(form: Any) -> HttpResponseBase:
            given = form.cleaned_data
            day = given.pop("effective")
            outcome = referenced_rate_enter(tariff=tariff, effective_date=day, user=request.user, **given)
            return entered(outcome, given["code"], day)

        def enter_whole_rate(form: Any) -> HttpResponseBase:
            rate = form.rate()
            day = form.cleaned_data["effective"]
            grounds = {"source": form.cleaned_data["source"], "user": request.user}
            return entered(
                concurred_rate_enter(tariff=tariff, rate=rate, effective_date=day, **grounds), rate.code, day
            )

        show = partial(
            self.form_page, request, title=f"Enter a rate of {tariff.name}", submit="Enter the rate"
        )
        lead = "Others file this tariff, so its rates are entered here without a filing."
        if tariff.is_companion and not tariff.referrers.exists():
            raise Refusal(
                "No tariff names this one as its federal companion, so it has no rates to price. "
                "If you concur in it, mark it as interstate under Settings."
            )
        if tariff.is_companion:
            return show(partial(ReferencedRateForm, tariff=tariff), enter_price, lead=lead)
        known = rates_described(tariff, request.GET.get("code", "").replace("\0", ""), timezone.localdate())
        return show(
            partial(ConcurredRateForm, issuers=list(tariff.issuers.all()), stored=known),
            enter_whole_rate,
            template="tariffs/concurred_rate.html",
            initial=RateForm.initial_of(known[0]) | {"amount": ""} if known else {},
            lead=f"{lead} Give the price of rate band {tariff.rate_band}." if tariff.rate_band else lead,
        )

    @page("<int:pk>/promote/", "change", mends=True)
    def promote(self, request: StaffRequest, tariff: Tariff) -> HttpResponseBase:
        def act(form: Any) -> HttpResponseBase:
            companion_promote(tariff=tariff, user=request.user, **form.cleaned_data)
            messages.success(request, f"{tariff.name} is an interstate tariff. Accounts can now name it.")
            return redirect(tariff)

        return self.form_page(
            request,
            PromotionForm,
            act,
            title=f"Promote {tariff.name} to an interstate tariff",
            submit="Promote it",
            initial={"is_filed_by_us": "no"},
            lead="Each rate keeps its prices, and takes what it applies to from the state rate with "
            "its code. You can then add rates of its own. No bill changes until an account names it as its "
            "interstate tariff. This cannot be undone.",
        )
