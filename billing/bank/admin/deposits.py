from typing import Any

from django.contrib import admin, messages
from django.http import HttpResponseBase
from django.shortcuts import redirect

from accesstariff.core.db.records import visible
from accesstariff.core.links import link
from accesstariff.core.output.spreadsheets import Worksheet
from accesstariff.core.users import StaffRequest
from accesstariff.core.values.errors import Refusal
from accesstariff.core.web.forms import filter_form_for, limit_choices
from accesstariff.core.web.menu import Menu
from accesstariff.core.web.reports import ReportScreen
from accesstariff.core.web.screens import page
from billing.bank.forms import DaysForm, TickForm
from billing.bank.models import DailyDeposit
from billing.bank.selectors.deposits import daily_deposits
from billing.bank.services.deposits import deposit_tick, deposit_untick
from carriers.directory.models import Carrier


@admin.register(DailyDeposit)
class DailyDepositAdmin(ReportScreen):
    menu = Menu("Receivables", 28, "price_check")
    filters = DaysForm
    template = "bank/deposits.html"

    def filter_form(self, request: StaffRequest) -> Any:
        query = request.GET.copy()
        if request.user.carrier_limit and not query.get("carrier"):  # They tick one carrier at a time.
            query["carrier"] = str(visible(Carrier.objects.all(), request.user)[0].pk)
        return filter_form_for(self.filters, query, request.user)

    def figures(self, request: StaffRequest, **chosen: Any) -> dict[str, Any]:
        return {"days": daily_deposits(user=request.user, **chosen), "carrier": chosen["carrier"]}

    def worksheets(self, request: StaffRequest, **chosen: Any) -> list[Worksheet]:
        header = [
            "Day",
            "Items",
            "Applied",
            "Unidentified",
            "Not ours",
            "Other payments",
            "Deposit",
            "Ticked",
        ]
        rows = [
            [
                day.day,
                day.count,
                day.applied,
                day.unidentified,
                day.not_ours,
                day.keyed,
                day.total,
                day.is_ticked,
            ]
            for day in daily_deposits(user=request.user, **chosen)
        ]
        return [Worksheet("Daily deposits", header, rows)]

    @page("<int:pk>/change/")
    def change(self, request: StaffRequest, deposit: DailyDeposit) -> HttpResponseBase:
        chosen = {"first": deposit.day, "last": deposit.day, "carrier": deposit.carrier_id or ""}
        return redirect(link("bank_dailydeposit_changelist", **chosen))

    @page("tick/", "tick", post_only=True)
    def tick(self, request: StaffRequest) -> HttpResponseBase:
        form = TickForm(request.POST)
        limit_choices(form, request.user)
        if not form.is_valid():
            raise Refusal("Choose a day's deposit from the list.")
        messages.success(request, f"Ticked: {deposit_tick(user=request.user, **form.cleaned_data)}.")
        return _back(request)

    @page("<int:pk>/untick/", "tick", post_only=True)
    def untick(self, request: StaffRequest, deposit: DailyDeposit) -> HttpResponseBase:
        deposit_untick(deposit=deposit)
        return _back(request)


def _back(request: StaffRequest) -> HttpResponseBase:
    return redirect(f"{link('bank_dailydeposit_changelist')}?{request.GET.urlencode()}")
