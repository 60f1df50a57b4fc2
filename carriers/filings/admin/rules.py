from django.contrib import admin

from accesstariff.core.web.screens import Inline, TrackedScreen
from carriers.filings.models import NoticePeriod, Procedure, RateCap


class NoticePeriodInline(Inline):
    model = NoticePeriod


@admin.register(Procedure)
class ProcedureAdmin(TrackedScreen):
    list_display = ["name", "state", "is_default"]
    list_filter = ["state"]
    search_fields = ["name", "periods__citation"]
    inlines = [NoticePeriodInline]


@admin.register(RateCap)
class RateCapAdmin(TrackedScreen):
    list_display = ["element", "start_date", "regulation", "limit", "amount", "citation"]
    list_filter = ["element"]
    search_fields = ["element", "citation"]
