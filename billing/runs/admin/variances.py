from collections.abc import Iterator

from django import forms
from django.contrib import admin, messages
from django.http import HttpResponseBase
from django.shortcuts import redirect
from unfold.decorators import display

from accesstariff.core.links import link
from accesstariff.core.users import StaffRequest
from accesstariff.core.web.list_parts import VisibleFilter, money_column
from accesstariff.core.web.menu import Menu
from accesstariff.core.web.screens import ReadOnlyScreen, page
from billing.runs.models import Variance
from billing.runs.services.variances import variance_decide


class DecisionForm(forms.Form):
    choice = forms.ChoiceField(
        label="What becomes of it",
        widget=forms.RadioSelect,
        choices=[("adjust", "Adjust it on the next bill"), ("leave", "Leave the bill as it was issued")],
    )
    reason = forms.CharField(max_length=2000, widget=forms.Textarea({"rows": 2}))


@admin.register(Variance)
class VarianceAdmin(ReadOnlyScreen):
    menu = Menu("Billing", 35, "difference")
    list_display = ["invoice", "account", "bill_date", "difference", "cause", "status"]
    list_filter = ["state", ("invoice__account__carrier", VisibleFilter)]
    list_select_related = ["invoice__account__customer"]
    search_fields = ["invoice__number", "invoice__account__number", "cause"]
    difference = money_column("amount", "difference")

    def menu_entries(self, request: StaffRequest) -> Iterator[tuple[Menu, str]]:
        """Most offices never have one."""
        if Variance.objects.exists():
            yield from super().menu_entries(request)

    @admin.display(ordering="invoice__account__number")
    def account(self, variance: Variance) -> str:
        return str(variance.invoice.account)

    @admin.display(ordering="invoice__bill_date")
    def bill_date(self, variance: Variance) -> str:
        return str(variance.invoice.bill_date)

    @display(ordering="state", label={"To decide": "warning", "Adjusted": "success"})
    def status(self, variance: Variance) -> str:
        return variance.get_state_display()

    @page("<int:pk>/change/")
    def change(self, request: StaffRequest, variance: Variance) -> HttpResponseBase:
        buttons = self.buttons(request, variance)
        return self.render(request, "runs/variance.html", str(variance), variance=variance, buttons=buttons)

    @page("<int:pk>/decide/", "decide", button="Decide", mends=True)
    def decide(self, request: StaffRequest, variance: Variance) -> HttpResponseBase:
        def act(form: DecisionForm) -> HttpResponseBase:
            adjust = form.cleaned_data["choice"] == "adjust"
            variance_decide(variance=variance, adjust=adjust, reason=form.cleaned_data["reason"])
            messages.success(request, f"Decided: {variance}, {variance.get_state_display().lower()}.")
            return redirect(link("runs_variance_changelist"))

        return self.form_page(
            request, DecisionForm, act, title=f"Decide {variance}", submit="Decide", lead=variance.cause
        )
