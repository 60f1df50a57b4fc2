from typing import Any

from django.contrib import admin, messages
from django.db.models import ExpressionWrapper, F, OuterRef, QuerySet, Subquery
from django.http import HttpResponseBase
from django.shortcuts import redirect
from django.utils.html import format_html

from accesstariff.core.db.fields import MoneyField
from accesstariff.core.links import link
from accesstariff.core.users import StaffRequest
from accesstariff.core.web.list_parts import VisibleFilter, money_column
from accesstariff.core.web.menu import Menu
from accesstariff.core.web.screens import TrackedScreen, page
from billing.invoices.models import Invoice
from billing.receivables.admin.base import ACCOUNT_SEARCH
from billing.receivables.forms import FirstNumberForm
from billing.receivables.models import LegalRate, OldTotal, Tax
from billing.receivables.services.switching import first_number_set


@admin.register(Tax)
class TaxAdmin(TrackedScreen):
    on_account = "Taxes"
    list_display = ["name", "account", "percent", "effective_date", "is_intrastate_only"]
    list_filter = [("account__carrier", VisibleFilter)]
    list_select_related = ["account__customer"]
    search_fields = ["name", *ACCOUNT_SEARCH]
    autocomplete_fields = ["account"]


@admin.register(LegalRate)
class LegalRateAdmin(TrackedScreen):
    menu = Menu("Setup", 60, "percent", "Legal interest")
    list_display = ["state", "kind", "percent", "effective_date"]
    list_filter = ["kind"]
    search_fields = ["state"]


@admin.register(OldTotal)
class OldTotalAdmin(TrackedScreen):
    menu = Menu("Setup", 65, "move_down", "Switching over")
    list_before_template = "receivables/switching.html"
    list_display = ["account", "bill_date", "theirs", "ours", "gap", "bill"]
    list_filter = [("account__carrier", VisibleFilter), "bill_date"]
    list_select_related = ["account__customer"]
    search_fields = ACCOUNT_SEARCH
    autocomplete_fields = ["account"]
    theirs = money_column("total", "old system")
    ours = money_column("our_total", "here")
    gap = money_column("difference")

    def get_queryset(self, request: StaffRequest) -> QuerySet[OldTotal]:
        same = Invoice.objects.filter(account=OuterRef("account"), bill_date=OuterRef("bill_date"))
        same = same.exclude(status=Invoice.Status.VOID)
        return (
            super()
            .get_queryset(request)
            .annotate(invoice_id=Subquery(same.values("pk")), our_total=Subquery(same.values("total")))
            .annotate(difference=ExpressionWrapper(F("our_total") - F("total"), MoneyField()))
        )

    def bill(self, row: Any) -> str:
        if row.invoice_id is None:
            return "Not drafted"
        where = link("invoices_invoice_change", row.invoice_id)
        return format_html(
            '<a class="underline" href="{}">{}</a>', where, "Differs" if row.difference else "Agrees"
        )

    @page("first-number/", "add")
    def first_number(self, request: StaffRequest) -> HttpResponseBase:
        def act(form: FirstNumberForm) -> HttpResponseBase:
            messages.success(request, f"The first invoice will be {first_number_set(**form.cleaned_data)}.")
            return redirect(link("receivables_oldtotal_changelist"))

        return self.form_page(request, FirstNumberForm, act, title="First invoice number", submit="Set")
