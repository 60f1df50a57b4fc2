from functools import partial
from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.utils.text import capfirst

from accesstariff.core.links import link
from accesstariff.core.users import StaffRequest
from accesstariff.core.values.errors import Refusal
from accesstariff.core.web.menu import Menu
from accesstariff.core.web.screens import page
from carriers.accounts.models import Account
from carriers.orders.admin.base import AccountScreen, with_account
from carriers.orders.forms.choices import service_label
from carriers.orders.forms.circuits import OutageForm
from carriers.orders.models import Outage
from carriers.orders.rules.interruptions import failures
from carriers.orders.rules.outages import CAUSES, duration, under_floor
from carriers.orders.selectors.elements import as_interruption, elements_of, price_list
from carriers.orders.services.outages import outage_record


class CauseFilter(admin.SimpleListFilter):
    title = "cause"
    parameter_name = "causes"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [("unknown", "Unknown")]

    def queryset(self, request: HttpRequest, outages: QuerySet[Outage]) -> QuerySet[Outage]:
        return outages.exclude(cause__in=CAUSES) if self.value() else outages


@admin.register(Outage)
class OutageAdmin(AccountScreen):
    menu = Menu("Customers", 45, "power_off")
    on_account = "Outages"
    list_display = ["reported_at", "account", "ticket", "restored_at", "length", "why"]
    list_filter = [("restored_at", admin.EmptyFieldListFilter), CauseFilter, *AccountScreen.list_filter]
    search_fields = ["ticket", "services__circuit", "account__number", "account__customer__name"]

    def has_change_permission(self, request: StaffRequest, obj: Any = None) -> bool:
        """Changes go through the edit page, which checks them."""
        return False

    def buttons(self, request: StaffRequest, record: Any = None) -> list[tuple[str, str]]:
        unmeasured = [("Outages of unmeasured lines", link("summaries_lineoutage_changelist"))]
        return super().buttons(request, record) + unmeasured * self.may(request, "summaries.view_lineoutage")

    def length(self, outage: Outage) -> str:
        return "Still out" if outage.minutes is None else duration(outage.minutes)

    @admin.display(description="cause", ordering="cause")
    def why(self, outage: Outage) -> str:
        cause = capfirst(outage.cause) or "A fault of the company's"
        return f"{cause} (unknown)" if outage.has_unknown_cause else cause

    @page("add/", "add", mends=True)
    @with_account("Report an outage")
    def add(self, request: StaffRequest, account: Account) -> HttpResponseBase:
        return self._form(request, Outage(account=account), "Report an outage")

    @page("<int:pk>/edit/", "change", mends=True)
    def edit(self, request: StaffRequest, outage: Outage) -> HttpResponseBase:
        return self._form(request, outage, str(outage))

    @page("<int:pk>/change/")
    def change(self, request: StaffRequest, outage: Outage) -> HttpResponseBase:
        credits = []
        notice = ""
        try:
            if outage.restored_at:
                event = as_interruption(outage)
                prices = price_list(outage.account, event.reported_date)
                services = elements_of([outage.account])[outage.account_id]
                credits = [each.credit for each in failures(prices, event, services)]
                notice = under_floor(prices.book, event.restored_date, sum(each.amount for each in credits))
        except Refusal as refusal:
            notice = str(refusal)
        return self.render(
            request,
            "orders/outage.html",
            str(outage),
            outage=outage,
            length=self.length(outage),
            failed=[service_label(service) for service in outage.services.all()],
            credits=credits,
            notice=notice,
        )

    def _form(self, request: StaffRequest, outage: Outage, title: str) -> HttpResponseBase:
        return self.form_page(
            request,
            partial(OutageForm, instance=outage),
            lambda form: redirect(outage_record(outage=outage, services=form.cleaned_data["services"])),
            title=title,
            submit="Save",
            lead=f"For {outage.account}. Tick only the parts that failed.",
        )
