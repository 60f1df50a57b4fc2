from datetime import date

from django.contrib import admin

from accesstariff.core.web.menu import Menu
from carriers.orders.admin.base import AccountRecordScreen
from carriers.orders.models import MonthlyCount
from carriers.tariffs.rules.book import FiledRate


def is_loaded_monthly(rate: FiledRate) -> bool:
    return rate.applies.is_counted


@admin.register(MonthlyCount)
class MonthlyCountAdmin(AccountRecordScreen):
    menu = Menu("Customers", 45, "pin")
    button = "Monthly counts"
    offers = is_loaded_monthly
    list_display = ["account", "day", "rate", "quantity"]
    search_fields = ["rate_code", "account__number", "account__customer__name"]
    fieldsets = [
        (
            None,
            {
                "fields": ["account", "rate_code", "day", "quantity", "interstate_rate_code"],
                "description": "For a rate whose quantity is loaded each month, such as lines for "
                "PICC. To load many at once, use the table monthly_counts under Load tables.",
            },
        )
    ]

    def priced_on(self, row: MonthlyCount) -> date:
        return row.day
