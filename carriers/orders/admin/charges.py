from contextlib import suppress
from datetime import date
from decimal import Decimal
from functools import partial
from typing import Any

from django.contrib import admin, messages
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.utils.html import format_html_join
from django.utils.safestring import SafeString

from accesstariff.core.errors import Refusal
from accesstariff.core.links import link
from accesstariff.core.menu import Menu
from accesstariff.core.money import dollars
from accesstariff.core.screens import page
from carriers.accounts.models import Account
from carriers.orders.admin.base import AccountRecordScreen, with_account
from carriers.orders.arithmetic.items import is_counted
from carriers.orders.forms.circuits import LaborForm
from carriers.orders.models import Charge
from carriers.orders.selectors import as_one_time, price_list
from carriers.orders.services.charging import labor_record

ENTERED = ["account", "incurred_date", "rate_code", "quantity", "circuit", "description", "is_intrastate"]


def _before_piu(row: Any) -> Decimal | str:
    with suppress(Refusal):
        if row.prices:
            return as_one_time(row).worked(row.prices).amount
    return "No price"


@admin.register(Charge)
class ChargeAdmin(AccountRecordScreen):
    menu = Menu("Customers", 50, "sell")
    on_account = "One-time charges"
    offers = is_counted
    list_display = ["account", "incurred_date", "rate", "quantity", "description", "before_piu"]
    list_select_related = ["account__customer", "revision__sheet__tariff"]
    search_fields = ["circuit", "rate_code", "description", "account__number", "account__customer__name"]
    readonly_fields = ["working"]

    def has_change_permission(self, request: HttpRequest, obj: Charge | None = None) -> bool:
        """What the tariff worked out can be withdrawn, but not retyped."""
        return not (obj and (obj.order_id or obj.steps)) and super().has_change_permission(request, obj)

    def get_fields(self, request: HttpRequest, obj: Charge | None = None) -> list[str]:
        if obj and obj.amount is not None:
            return ["account", "incurred_date", "circuit", "description", "working"]
        return [*ENTERED, "reference", *(["working"] if obj else [])]

    def priced_on(self, row: Charge) -> date:
        return row.incurred_date

    @admin.display(description="before PIU")
    def before_piu(self, row: Any) -> str:
        amount = _before_piu(row)
        return amount if isinstance(amount, str) else dollars(amount)

    before_piu.raw = _before_piu  # type: ignore[attr-defined]

    def working(self, charge: Charge) -> SafeString:
        try:
            result = as_one_time(charge).worked(price_list(charge.account, charge.incurred_date))
            steps = [*result.steps, f"{dollars(result.amount)} before any PIU ({result.citation})"]
        except Refusal as refusal:
            steps = [str(refusal)]
        return format_html_join("", "<p>{}</p>", ((step,) for step in steps))

    @page("labor/", "add", button="Record labor")
    @with_account("Record labor")
    def labor(self, request: HttpRequest, account: Account) -> HttpResponseBase:
        def act(form: Any) -> HttpResponseBase:
            labor_record(account=account, **form.cleaned_data)
            messages.success(request, "The labor goes on the next bill.")
            return redirect(link("orders_charge_changelist", account__id__exact=account.pk))

        lead = f"For {account}. The tariff turns the minutes into half hours, with any minimum."
        form = partial(LaborForm, account)
        return self.form_page(request, form, act, title="Record labor", submit="Charge", lead=lead)
