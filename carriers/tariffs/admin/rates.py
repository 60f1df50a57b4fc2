from operator import attrgetter
from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpResponseBase
from django.shortcuts import redirect
from django.utils.html import format_html

from accesstariff.core.output.downloads import xlsx_download
from accesstariff.core.output.spreadsheets import Worksheet
from accesstariff.core.users import StaffRequest
from accesstariff.core.web.menu import Menu
from accesstariff.core.web.screens import ReadOnlyScreen, page
from carriers.tariffs.forms.tariffs import RateComparisonForm
from carriers.tariffs.models import Rate, SheetRevision
from carriers.tariffs.selectors.rate_history import rate_charts, rate_histories
from carriers.tariffs.selectors.searching import with_figure


def _exported(rate: Rate | None) -> object:
    """A figure as a number, and any other cell in words."""
    if rate is None:
        return None
    return rate.shown_with_doubt if rate.amount is None or rate.is_uncertain else rate.amount


@admin.register(Rate)
class RateAdmin(ReadOnlyScreen):
    menu = Menu("Tariffs", 20, "price_change")
    list_display = ["rate", "code", "usoc", "tariff", "issuer", "price", "unit", "sheet", "effective"]
    list_filter = ["revision__sheet__tariff", "issuer", "kind", "cell", "is_uncertain"]
    list_select_related = ["revision__sheet__tariff", "issuer"]
    ordering = ["revision__sheet__tariff__code", "revision__sheet__sort_key", "pk"]
    search_fields = ["code", "name", "qualifier", "usoc", "section", "note"]

    def get_queryset(self, request: StaffRequest) -> QuerySet[Rate]:
        return super().get_queryset(request).filter(revision__in=SheetRevision.objects.official())

    def get_search_results(self, request: Any, queryset: Any, search_term: str) -> tuple[Any, bool]:
        found, may_repeat = super().get_search_results(request, queryset, search_term)
        return found | with_figure(queryset, search_term), may_repeat

    @admin.display(ordering="name")
    def rate(self, rate: Rate) -> str:
        return str(rate)

    def tariff(self, rate: Rate) -> str:
        return rate.revision.sheet.tariff.code

    @admin.display(description="amount")
    def price(self, rate: Rate) -> str:
        return rate.shown_with_doubt

    price.raw = _exported  # type: ignore[attr-defined]

    def sheet(self, rate: Rate) -> str:
        return str(rate.revision)

    @admin.display(ordering="revision__effective_date")
    def effective(self, rate: Rate) -> str:
        return format_html('<span class="whitespace-nowrap">{}</span>', rate.revision.effective_date)

    effective.raw = attrgetter("revision.effective_date")  # type: ignore[attr-defined]

    @page("<int:pk>/change/")
    def change(self, request: StaffRequest, rate: Rate) -> HttpResponseBase:
        return redirect(rate)

    @page("compare/", button="Compare rates")
    def compare(self, request: StaffRequest) -> HttpResponseBase:
        form = RateComparisonForm(request.GET)
        first, last = form.days
        words = form.given("q") if form.is_valid() else ""
        histories = rate_histories(form.tariffs(), words) if words else []
        rows = [
            (each, [each.on(first), each.on(last)], each.percent_change(first, last)) for each in histories
        ]
        if request.GET.get("format") == "xlsx":
            header = ["Tariff", "Issuing carrier", "Rate", "Code", "Per", str(first), str(last), "Change, %"]
            cells = [
                [
                    each.tariff.code,
                    each.latest.issuer,
                    each.latest,
                    each.latest.code,
                    each.latest.unit,
                    *map(_exported, rates),
                    change,
                ]
                for each, rates, change in rows
            ]
            return xlsx_download("rates.xlsx", Worksheet("Rates", header, cells))
        charts = list(rate_charts(histories, first, last))
        context = {"form": form, "first": first, "last": last, "rows": rows, "charts": charts}
        return self.render(request, "tariffs/compare.html", "Compare rates", **context)
