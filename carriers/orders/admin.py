from django.contrib import admin

from accesstariff.core.menu import Menu
from accesstariff.core.screens import TrackedScreen, VisibleFilter
from carriers.orders.models import Charge, Service


class RatedItemAdmin(TrackedScreen):
    list_filter = [("account__carrier", VisibleFilter)]
    list_select_related = ["account__customer"]
    search_fields = ["circuit", "rate_code", "account__number", "account__customer__name"]
    autocomplete_fields = ["account"]


@admin.register(Service)
class ServiceAdmin(RatedItemAdmin):
    menu = Menu("Customers", 40, "cable")
    on_account = "Services"
    list_display = ["account", "circuit", "rate_code", "quantity", "start_date", "end_date"]


@admin.register(Charge)
class ChargeAdmin(RatedItemAdmin):
    menu = Menu("Customers", 50, "sell")
    on_account = "One-time charges"
    list_display = ["account", "incurred_date", "rate_code", "quantity", "description"]
