from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect

from accesstariff.core.menu import Menu
from accesstariff.core.screens import page
from carriers.tariffs.admin.base import TariffPartScreen
from carriers.tariffs.models import Rate, SheetRevision


@admin.register(Rate)
class RateAdmin(TariffPartScreen):
    menu = Menu("Tariffs", 20, "price_change")
    list_display = ["rate", "code", "tariff", "issuer", "price", "unit", "is_uncertain", "sheet", "effective"]
    list_filter = ["revision__sheet__tariff", "issuer", "kind", "cell", "is_uncertain"]
    list_select_related = ["revision__sheet__tariff", "issuer"]
    ordering = ["revision__sheet__tariff__code", "revision__sheet__sort_key", "pk"]
    search_fields = ["code", "name", "qualifier", "section", "note"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Rate]:
        return super().get_queryset(request).filter(revision__in=SheetRevision.objects.official())

    @admin.display(ordering="name")
    def rate(self, rate: Rate) -> str:
        return str(rate)

    def tariff(self, rate: Rate) -> str:
        return rate.revision.sheet.tariff.code

    @admin.display(description="amount")
    def price(self, rate: Rate) -> str:
        return rate.shown

    price.raw = lambda rate: rate.shown if rate.amount is None else rate.amount  # type: ignore[attr-defined]

    def sheet(self, rate: Rate) -> str:
        return str(rate.revision)

    @admin.display(ordering="revision__effective_date")
    def effective(self, rate: Rate) -> object:
        return rate.revision.effective_date

    @page("<int:pk>/change/")
    def change(self, request: HttpRequest, rate: Rate) -> HttpResponseBase:
        return redirect(rate)
