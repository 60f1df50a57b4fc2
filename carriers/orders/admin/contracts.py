from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.http import HttpResponseBase
from django.shortcuts import redirect

from accesstariff.core.users import StaffRequest
from accesstariff.core.web.attachments import WithAttachments
from accesstariff.core.web.screens import Inline, page
from carriers.orders.admin.base import AccountRecordScreen
from carriers.orders.forms.circuits import TerminationForm, UnderuseForm
from carriers.orders.models import Charge, Construction, Contract, ScheduleEntry
from carriers.orders.selectors.charge_groups import construction_charges, is_termination
from carriers.orders.services.charging import construction_terminate, construction_underuse
from carriers.tariffs.rules.book import FiledRate


def is_price(rate: FiledRate) -> bool:
    return rate.kind != "percent"


@admin.register(Contract)
class ContractAdmin(AccountRecordScreen, WithAttachments):
    button = on_account = "Contracts"
    offers = is_price
    list_display = ["reference", "account", "rate", "circuit", "amount", "start_date", "end_date"]
    search_fields = ["reference", "circuit", "rate_code", "account__number", "account__customer__name"]
    fieldsets = [
        (
            None,
            {
                "fields": [
                    "account",
                    "reference",
                    "rate_code",
                    "amount",
                    "incumbent_amount",
                    "is_negotiated",
                    "start_date",
                    "end_date",
                ],
                "description": "A price for a rate that is set case by case (ICB), or one negotiated "
                "with this customer. Usage takes it from its start. A month of service takes the price of "
                "its first day, so start a monthly price on a bill date. For a new price from a date, add a "
                "contract. A change here is a correction, and adjusts the bills already issued.",
            },
        ),
        (
            "Reach",
            {
                "fields": ["circuit", "is_interstate", "minimum_months", "is_dedicated"],
                "description": "Without a circuit, the price serves the whole account.",
            },
        ),
    ]

    def save_model(self, request: StaffRequest, obj: Contract, form: Any, change: bool) -> None:
        super().save_model(request, obj, form, change)
        for warning in filter(None, (obj.circuit_warning(), obj.cap_warning())):
            messages.warning(request, warning)


class ScheduleInline(Inline):
    model = ScheduleEntry


@admin.register(Construction)
class ConstructionAdmin(AccountRecordScreen, WithAttachments):
    button = "Special construction"
    list_display = ["reference", "account", "description", "approved_date", "end_date"]
    search_fields = ["reference", "description", "circuit", "account__number", "account__customer__name"]
    inlines = [ScheduleInline]

    def buttons(self, request: StaffRequest, record: Construction | None = None) -> list[tuple[str, str]]:
        """Each charge made so far leads to its page, where it can be corrected or taken back."""
        charges = construction_charges(record) if record and self.may(request, "orders.view_charge") else []
        return super().buttons(request, record) + [
            (
                f"{'Termination' if is_termination(each) else 'Underuse'} of {each.incurred_date}",
                each.get_absolute_url(),
            )
            for each in charges
        ]

    @page("<int:pk>/terminate/", "orders.add_charge", button="Charge for termination", mends=True)
    def terminate(self, request: StaffRequest, contract: Construction) -> HttpResponseBase:
        return self._charge(request, contract, TerminationForm, construction_terminate, "termination")

    @page("<int:pk>/underuse/", "orders.add_charge", button="Charge for underuse", mends=True)
    def underuse(self, request: StaffRequest, contract: Construction) -> HttpResponseBase:
        return self._charge(request, contract, UnderuseForm, construction_underuse, "underuse")

    def _charge(
        self,
        request: StaffRequest,
        contract: Construction,
        form_class: type[forms.Form],
        service: Callable[..., Charge],
        name: str,
    ) -> HttpResponseBase:
        def act(form: Any) -> HttpResponseBase:
            return redirect(service(construction=contract, **form.cleaned_data))

        return self.form_page(request, form_class, act, title=f"{contract}: {name}", submit="Charge")
