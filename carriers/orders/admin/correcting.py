"""The pages that mend an order."""

from collections.abc import Callable
from dataclasses import asdict
from functools import partial
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect

from accesstariff.core.users import StaffRequest
from accesstariff.core.values.errors import Refusal
from accesstariff.core.web.screens import Screen, page
from carriers.orders.forms import correcting as correction_forms
from carriers.orders.models import Order, OrderEvent
from carriers.orders.selectors.history import as_before, given_to, standing_steps, writes_of
from carriers.orders.selectors.writes import record_of
from carriers.orders.services import correcting

AGAIN = "Later steps are then taken again as they were, and the next bill adjusts those already issued."


class OrderCorrections(Screen):
    @page("<int:pk>/steps/<int:number>/correct/", "change", mends=True)
    def correct_step(self, request: StaffRequest, order: Order, number: int) -> HttpResponseBase:
        event, *later = _steps_from(order, number)

        def correct(form: forms.Form, reason: str) -> None:
            correcting.step_correct(event=event, changes=form.cleaned_data, reason=reason, user=request.user)

        return self._mend(
            request,
            order,
            partial(correction_forms.step_form(event), as_before(order, [event, *later])),
            correct,
            title=f"{order}: correct the {event.kind.label}",
            submit="Correct",
            lead=f"Say how it should have been entered. All that it made is made again. {AGAIN}",
            initial=asdict(given_to(event)),
        )

    @page("<int:pk>/steps/<int:number>/take-back/", "change", mends=True)
    def take_back_step(self, request: StaffRequest, order: Order, number: int) -> HttpResponseBase:
        event, *_ = _steps_from(order, number)
        is_closing = event.kind in OrderEvent.CLOSING
        return self._mend(
            request,
            order,
            correction_forms.ReasonForm,
            lambda form, reason: correcting.step_take_back(event=event, reason=reason, user=request.user),
            title=f"{order}: reopen" if is_closing else f"{order}: take back the {event.kind.label}",
            submit="Reopen" if is_closing else "Take back",
            lead=f"It will be as if the {event.kind.label} of {event.day} had never been entered. "
            "The next bill adjusts those already issued.",
            template="orders/take_back.html",
            records=_records(event),
        )

    @page("<int:pk>/amend/", "change", mends=True)
    def amend(self, request: StaffRequest, order: Order) -> HttpResponseBase:
        def amend(form: forms.Form, reason: str) -> None:
            correcting.order_amend(order=order, changes=_changes(form), reason=reason, user=request.user)

        return self._mend(
            request,
            order,
            partial(correction_forms.AmendForm, instance=as_before(order, standing_steps(order))),
            amend,
            title=f"{order}: correct what was ordered",
            submit="Correct",
            lead=f"For a mistake in taking it down, not for a change that the customer asks for. {AGAIN}",
            template="orders/form.html",
        )

    @page("<int:pk>/items/<int:number>/amend/", "change", mends=True)
    def amend_item(self, request: StaffRequest, order: Order, number: int) -> HttpResponseBase:
        item = get_object_or_404(order.items.all(), pk=number)
        form_class = correction_forms.ServiceAmendForm if item.service_id else correction_forms.ItemAmendForm

        def amend(form: forms.Form, reason: str) -> None:
            correcting.order_item_amend(item=item, changes=_changes(form), reason=reason, user=request.user)

        return self._mend(
            request,
            order,
            partial(form_class, instance=as_before(item, standing_steps(order))),
            amend,
            title=f"{order}: correct an item",
            submit="Correct",
            lead=f"Give it as it was first ordered. {AGAIN}",
            template="orders/form.html",
        )

    def _mend(
        self,
        request: StaffRequest,
        order: Order,
        form_class: Callable[..., forms.BaseForm],
        service: Callable[[Any, str], None],
        **context: Any,
    ) -> HttpResponseBase:
        def act(form: forms.Form) -> HttpResponseBase:
            service(form, form.cleaned_data.pop("reason"))
            order.refresh_from_db()
            messages.success(request, f"{order} is mended, and stands as {order.status}.")
            return redirect(order)

        return self.form_page(request, form_class, act, **context)


def _steps_from(order: Order, number: int) -> list[OrderEvent]:
    event = get_object_or_404(order.events.all(), pk=number)
    steps = standing_steps(order)
    if event not in steps:
        raise Refusal(f"That {event.kind.label} is not a step that still counts. See the order's history.")
    return steps[steps.index(event) :]


def _changes(form: forms.Form) -> dict[str, Any]:
    """Also what the form's own cleaning has emptied."""
    emptied = [name for name, value in form.cleaned_data.items() if value is None and form.initial.get(name)]
    return {
        name: value for name, value in form.cleaned_data.items() if name in (*form.changed_data, *emptied)
    }


def _records(event: OrderEvent) -> list[tuple[str, str, str]]:
    """What taking the step back does, as (verb, kind of record, record)."""
    found = []
    for write in writes_of(event):
        record = record_of(write)
        if record and not isinstance(record, Order) and write.before != {}:
            verb = "Removed" if write.before is None else "Put back as it was"
            found.append((verb, str(record._meta.verbose_name), str(record)))
    return found
