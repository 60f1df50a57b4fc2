from django.contrib import admin

from accesstariff.core.menu import Menu
from accesstariff.core.screens import TrackedScreen, VisibleFilter
from billing.receivables.models import LegalRate, Tax


@admin.register(Tax)
class TaxAdmin(TrackedScreen):
    on_account = "Taxes"
    list_display = ["name", "account", "percent", "effective_date", "is_intrastate_only"]
    list_filter = [("account__carrier", VisibleFilter)]
    list_select_related = ["account__customer"]
    search_fields = ["name", "account__number", "account__customer__name"]
    autocomplete_fields = ["account"]


@admin.register(LegalRate)
class LegalRateAdmin(TrackedScreen):
    menu = Menu("Setup", 60, "percent", "Legal interest")
    list_display = ["state", "kind", "percent", "effective_date"]
    search_fields = ["state"]
