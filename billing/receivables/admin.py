from typing import Any

from django.contrib import admin
from django.http import HttpRequest

from accesstariff.core.menu import Menu
from accesstariff.core.screens import Screen, VisibleFilter, money_column
from billing.receivables.models import Payment


@admin.register(Payment)
class PaymentAdmin(Screen):
    menu = Menu("Receivables", 10, "payments")
    on_account = "Payments"
    list_display = ["account", "received_date", "paid", "reference", "recorded_by"]
    list_filter = [("account__carrier", VisibleFilter), "received_date"]
    list_select_related = ["account__customer", "recorded_by"]
    search_fields = ["account__number", "account__customer__name", "reference"]
    autocomplete_fields = ["account"]
    paid = money_column("amount")

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    has_delete_permission = has_change_permission

    def save_model(self, request: Any, obj: Payment, form: Any, change: bool) -> None:
        obj.recorded_by = request.user
        obj.save()
