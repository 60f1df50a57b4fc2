from django.contrib import admin

from accesstariff.core.menu import Menu
from accesstariff.core.screens import ReadOnlyScreen, VisibleFilter, money_column
from billing.receivables.models import Entry


@admin.register(Entry)
class EntryAdmin(ReadOnlyScreen):
    menu = Menu("Receivables", 40, "menu_book", "Ledger")
    on_account = "Ledger"
    list_display = ["description", "account", "entry_date", "face_amount", "reason", "recorded_by"]
    list_filter = ["kind", ("account__carrier", VisibleFilter), "entry_date"]
    list_select_related = ["account__customer", "recorded_by"]
    search_fields = ["account__number", "account__customer__name", "reference", "check_number", "reason"]
    face_amount = money_column("amount")
