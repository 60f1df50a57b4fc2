from django.contrib import admin

from accesstariff.core.attachments import WithAttachments
from accesstariff.core.menu import Menu
from accesstariff.core.screens import TrackedScreen, VisibleFilter
from carriers.jurisdiction.models import FactorReport


@admin.register(FactorReport)
class FactorReportAdmin(WithAttachments, TrackedScreen):
    menu = Menu("Jurisdiction", 20, "percent")
    on_account = "Factors"
    list_display = ["account", "kind", "applies_to", "office", "percent", "received_date", "source"]
    list_filter = ["kind", "applies_to", "source", ("account__carrier", VisibleFilter)]
    list_select_related = ["account__customer", "office"]
    search_fields = ["account__number", "account__customer__name"]
    autocomplete_fields = ["account", "office"]
