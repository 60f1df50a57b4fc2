from django.contrib import admin

from accesstariff.core.menu import Menu
from accesstariff.core.screens import TrackedScreen
from carriers.tariffs.models import Tariff


@admin.register(Tariff)
class TariffAdmin(TrackedScreen):
    menu = Menu("Tariffs", 10, "menu_book")
    list_display = ["code", "name", "company", "state"]
    search_fields = ["code", "name", "company"]
