"""The pages that mend a certificate or a change of mixed use."""

from collections.abc import Callable
from functools import partial
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponseBase
from django.shortcuts import redirect

from accesstariff.core.users import StaffRequest
from accesstariff.core.values.errors import Refusal
from accesstariff.core.web.screens import Screen, page
from carriers.orders.forms.circuits import CertificateForm, ExemptionForm, MixedUseForm
from carriers.orders.forms.correcting import ReasonForm, with_reason
from carriers.orders.models import Reduction, Service
from carriers.orders.selectors.certificates import as_entered, entered_with
from carriers.orders.services import circuits

Reason = Reduction.Reason
NAMES: dict[str, str] = {
    Reason.EXEMPT: "exemption certificate",
    Reason.INTERSTATE: "interstate certificate",
    Reason.MIXED_USE: "mixed use",
}


class ReductionCorrections(Screen):
    @page("<int:pk>/reductions/<int:number>/correct/", "change", mends=True)
    def correct_reduction(self, request: StaffRequest, service: Service, number: int) -> HttpResponseBase:
        reduction = _reduction(service, number)
        form_classes: dict[str, Callable[..., forms.Form]] = {
            Reason.EXEMPT: partial(with_reason(ExemptionForm), service.account),
            Reason.INTERSTATE: with_reason(CertificateForm),
            Reason.MIXED_USE: with_reason(MixedUseForm),
        }
        return self._mend_reduction(
            request,
            reduction,
            form_classes[reduction.reason],
            circuits.certificate_correct,
            "Correct",
            lead="Say how it should have been entered. It is recorded again for the whole circuit.",
            initial=as_entered(reduction),
            edits=reduction,
        )

    @page("<int:pk>/reductions/<int:number>/take-back/", "change", mends=True)
    def take_back_reduction(self, request: StaffRequest, service: Service, number: int) -> HttpResponseBase:
        lead = "It will be as if it had never been entered, on any service of the circuit."
        return self._mend_reduction(
            request,
            _reduction(service, number),
            ReasonForm,
            circuits.certificate_take_back,
            "Take back",
            lead=lead,
        )

    def _mend_reduction(
        self,
        request: StaffRequest,
        reduction: Reduction,
        form_class: Callable[..., forms.Form],
        mend: Callable[..., object],
        verb: str,
        **context: Any,
    ) -> HttpResponseBase:
        service = reduction.service
        name = NAMES[reduction.reason]

        def act(form: forms.Form) -> HttpResponseBase:
            del form.cleaned_data["reason"]  # the change log has it from the request
            mend(reduction=reduction, **form.cleaned_data)
            messages.success(request, f"The {name} is mended. The next bill adjusts any that it reached.")
            return redirect(service)

        return self.form_page(
            request,
            form_class,
            act,
            title=f"{verb} the {name}: {service.circuit}",
            submit=verb,
            template="orders/take_back.html",
            records=[("Entered", each.service.rate_code, each.note) for each in entered_with(reduction)],
            **context,
        )


def _reduction(service: Service, number: int) -> Reduction:
    reduction = service.reductions.filter(pk=number).first()
    if reduction is None:
        raise Refusal("That has already been taken back or corrected.")
    circuits.refuse_disconnection(reduction)
    return reduction
