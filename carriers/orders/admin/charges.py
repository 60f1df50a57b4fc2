from collections.abc import Callable
from contextlib import suppress
from datetime import date
from decimal import Decimal
from functools import partial
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.http import HttpResponseBase
from django.shortcuts import redirect
from django.utils.html import format_html_join
from django.utils.safestring import SafeString

from accesstariff.core.links import link
from accesstariff.core.users import StaffRequest
from accesstariff.core.values.errors import Refusal
from accesstariff.core.values.money import dollars
from accesstariff.core.web.menu import Menu
from accesstariff.core.web.screens import page
from carriers.accounts.models import Account
from carriers.orders.admin.base import AccountRecordScreen, with_account
from carriers.orders.forms.choices import interstate_rate_choices, pick
from carriers.orders.forms.circuits import LaborForm, TerminationForm, UnderuseForm
from carriers.orders.forms.correcting import ReasonForm, with_reason
from carriers.orders.models import Charge
from carriers.orders.rules.items import is_counted
from carriers.orders.selectors.charge_groups import (
    as_entered,
    construction_of,
    is_labor,
    is_termination,
    job_charges,
)
from carriers.orders.selectors.charge_items import amount_now, charge_items
from carriers.orders.selectors.elements import price_lists
from carriers.orders.services import charging

ENTERED = ["account", "incurred_date", "rate_code", "quantity", "circuit", "description", "is_intrastate"]


def _before_piu(row: Any) -> Decimal | str:
    with suppress(Refusal):
        if row.prices:
            return amount_now(row, row.prices_on)
    return "No price"


def _is_job(charge: Charge) -> bool:
    return is_labor(charge) or construction_of(charge) is not None


@admin.register(Charge)
class ChargeAdmin(AccountRecordScreen):
    menu = Menu("Customers", 50, "sell")
    on_account = "One-time charges"
    offers = is_counted
    list_display = ["account", "incurred_date", "rate", "quantity", "description", "before_piu"]
    list_select_related = ["account__customer", "revision__sheet__tariff", "construction"]
    search_fields = ["circuit", "rate_code", "description", "account__number", "account__customer__name"]
    readonly_fields = ["working"]

    def buttons(self, request: StaffRequest, record: Charge | None = None) -> list[tuple[str, str]]:
        if record is None:
            return super().buttons(request)
        buttons = self._mending_buttons(request, record)
        is_worked_out = record.rate_code and (record.order_id or record.steps)
        if is_worked_out and record.interstate_tariffs and self.may(request, "change"):
            buttons.append(("Name its interstate rate", link("orders_charge_interstate_rate", record.pk)))
        return buttons

    def _mending_buttons(self, request: StaffRequest, record: Charge) -> list[tuple[str, str]]:
        if _is_job(record):
            return super().buttons(request, record)
        if record.order and self.may(request, "orders.view_order"):
            return [(f"Correct it on {record.order}", record.order.get_absolute_url())]
        return []

    def get_fields(self, request: StaffRequest, obj: Charge | None = None) -> list[str]:
        if obj and obj.amount is not None:
            return ["account", "incurred_date", "circuit", "description", "working"]
        return [*ENTERED, "is_interstate", "interstate_rate_code", "reference", *(["working"] if obj else [])]

    def priced_on(self, row: Charge) -> date:
        return row.incurred_date

    @admin.display(description="before PIU")
    def before_piu(self, row: Any) -> str:
        amount = _before_piu(row)
        return amount if isinstance(amount, str) else dollars(amount)

    before_piu.raw = _before_piu  # type: ignore[attr-defined]

    def working(self, charge: Charge) -> SafeString:
        try:
            prices_on = price_lists(charge.account)
            steps = []
            for item in charge_items(charge, prices_on):
                result = item.calculate(prices_on(item.day))
                steps += [*result.steps, f"{dollars(result.amount)} before any PIU ({result.citation})"]
            steps = steps or ["Under the tariff as it now stands, nothing is owed at this rate."]
        except Refusal as refusal:
            steps = [str(refusal)]
        return format_html_join("", "<p>{}</p>", ((step,) for step in steps))

    @page("<int:pk>/interstate-rate/", "change", mends=True)
    def interstate_rate(self, request: StaffRequest, charge: Charge) -> HttpResponseBase:
        """For a charge that an order or a job made, whose own form cannot be edited."""
        form = forms.modelform_factory(Charge, fields=["interstate_rate_code"])
        choices = interstate_rate_choices(charge.account, is_counted)
        form.base_fields["interstate_rate_code"] = pick(form.base_fields["interstate_rate_code"], choices)
        return self.form_page(
            request,
            partial(form, instance=charge),
            lambda form: redirect(form.save()),
            title=f"The interstate rate of {charge}",
            submit="Save",
        )

    @page("labor/", "add", button="Record labor", mends=True)
    @with_account("Record labor")
    def labor(self, request: StaffRequest, account: Account) -> HttpResponseBase:
        def act(form: Any) -> HttpResponseBase:
            charging.labor_record(account=account, **form.cleaned_data)
            messages.success(request, "The labor goes on the next bill.")
            return redirect(link("orders_charge_changelist", account__id__exact=account.pk))

        lead = f"For {account}. The tariff turns the minutes into half hours, with any minimum."
        form = partial(LaborForm, account)
        return self.form_page(request, form, act, title="Record labor", submit="Charge", lead=lead)

    @page("<int:pk>/correct/", "change", button="Correct", mends=True)
    def correct(self, request: StaffRequest, charge: Charge) -> HttpResponseBase:
        _refuse_unless_job(charge)
        form: Callable[..., forms.Form] = with_reason(
            TerminationForm if is_termination(charge) else UnderuseForm
        )
        service: Callable[..., object] = charging.construction_charge_correct
        if is_labor(charge):
            form = partial(with_reason(LaborForm), charge.account)
            service = charging.labor_correct
        lead = "Say how it should have been entered. It is worked out again in place of these charges."
        initial = as_entered(charge)
        return self._mend(request, charge, form, service, "Correct", lead=lead, initial=initial, edits=charge)

    @page("<int:pk>/take-back/", "delete", button="Take back", mends=True)
    def take_back(self, request: StaffRequest, charge: Charge) -> HttpResponseBase:
        _refuse_unless_job(charge)
        lead = "It will be as if it had never been entered."
        return self._mend(request, charge, ReasonForm, charging.job_take_back, "Take back", lead=lead)

    def _mend(
        self,
        request: StaffRequest,
        charge: Charge,
        form_class: Callable[..., forms.Form],
        service: Callable[..., object],
        verb: str,
        **context: Any,
    ) -> HttpResponseBase:
        def act(form: forms.Form) -> HttpResponseBase:
            del form.cleaned_data["reason"]  # the change log has it from the request
            service(charge=charge, **form.cleaned_data)
            messages.success(request, "It is mended. The next bill adjusts any that carried it.")
            return redirect(link("orders_charge_changelist", account__id__exact=charge.account_id))

        return self.form_page(
            request,
            form_class,
            act,
            title=f"{verb}: {'labor' if is_labor(charge) else charge} of {charge.incurred_date}",
            submit=verb,
            template="orders/take_back.html",
            records=[("Entered", each.rate_code, each.steps[-1]) for each in job_charges(charge)],
            **context,
        )


def _refuse_unless_job(charge: Charge) -> None:
    if not _is_job(charge):
        raise Refusal(f"{charge} is not for labor or special construction. Edit it, or correct its order.")
