import re
from typing import Any

from django.contrib import admin
from django.db.models import QuerySet

from accesstariff.core.links import link
from accesstariff.core.users import StaffRequest
from accesstariff.core.web.list_parts import VisibleFilter
from accesstariff.core.web.menu import Menu
from accesstariff.core.web.screens import TrackedScreen
from billing.usage.models import Exchange, LocalCalling


@admin.register(Exchange)
class ExchangeAdmin(TrackedScreen):
    menu = Menu("Setup", 27, "pin_drop")
    list_display = ["__str__", "state", "rate_center", "ocn", "lata", "mta", "effective_date"]
    list_filter = ["state"]
    search_fields = ["rate_center", "ocn__iexact", "lata__iexact"]
    search_help_text = "A number or its first six digits, a rate center, an OCN or a LATA"

    def buttons(self, request: StaffRequest, record: Any = None) -> list[tuple[str, str]]:
        buttons = super().buttons(request, record)
        if record is None and self.may(request, "add") and self.may(request, "core.load_tables"):
            buttons.append(("Load a table, or NANPA's file", link("core_job_load")))
        if record is None and self.may(request, "usage.view_localcalling"):
            buttons.append(("Local calling areas", link("usage_localcalling_changelist")))
        return buttons

    def get_search_results(
        self, request: StaffRequest, queryset: QuerySet[Exchange], search_term: str
    ) -> Any:
        if code := re.fullmatch(r"\(?([0-9]{3})\)?[- .]?([0-9]{3})(?:[- .]?[0-9]{4})?", search_term.strip()):
            return queryset.filter(npa=code[1], nxx=code[2]), False
        return super().get_search_results(request, queryset, search_term)


@admin.register(LocalCalling)
class LocalCallingAdmin(TrackedScreen):
    list_display = [
        "rate_center",
        "state",
        "other_rate_center",
        "other_state",
        "carrier",
        "start_date",
        "end_date",
    ]
    list_filter = [("carrier", VisibleFilter)]
    list_select_related = ["carrier"]
    search_fields = ["rate_center", "other_rate_center"]
    fieldsets = [
        (
            None,
            {
                "fields": ["carrier", *list_display[:4], "start_date", "end_date"],
                "description": "Calls between these two rate centers are local, both ways, on "
                "accounts that tell local calls by calling area. Calls within one rate center always are.",
            },
        )
    ]
