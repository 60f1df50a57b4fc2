from typing import Any

from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpResponseBase
from django.shortcuts import redirect
from django.utils.timezone import localdate
from unfold.decorators import display

from accesstariff.core.links import link
from accesstariff.core.users import StaffRequest
from accesstariff.core.web.list_parts import VisibleFilter
from accesstariff.core.web.menu import Menu
from accesstariff.core.web.screens import TrackedScreen, page
from billing.summaries.models import (
    LineOutage,
    LostRecords,
    MeetPoint,
    OfficeShare,
    ResaleReport,
    TandemCount,
    TrafficStudy,
    UnmeasuredLine,
    UsageSummary,
)
from billing.summaries.models.counts import KIND_FIELDS, Counted
from billing.summaries.selectors.doubts import ON_LOST_DAYS, doubts_about, outside_their_account
from billing.summaries.selectors.lost import days_still_lost
from carriers.accounts.selectors.books import terms_book
from carriers.tariffs.rules.terms.services import OutageTerms

TOPICS = {
    "Counted in bulk": [UsageSummary, TandemCount, OfficeShare],
    "Not measured": [UnmeasuredLine, LineOutage, TrafficStudy, LostRecords],
    "Customers and other companies": [ResaleReport, MeetPoint],
}
FIGURES = ["minutes", "off_peak_minutes", "messages", "queries", "vertical_queries"]
KIND = ("Kind of minutes", {"fields": [field for field in KIND_FIELDS if field != "traffic"]})
BY_ACCOUNT = ["account__number", "account__customer__name"]
BY_OFFICE = ("office", VisibleFilter)
BY_CARRIER = ("account__carrier", VisibleFilter)


class OtherUsageScreen(TrackedScreen):
    purpose: str
    list_before_template = change_form_before_template = "summaries/purpose.html"

    def get_queryset(self, request: StaffRequest) -> QuerySet[Any]:
        names = {field.name for field in self.opts.fields}
        related = [path for path in ("account__customer", "office") if path.split("__")[0] in names]
        return super().get_queryset(request).select_related(*related)

    def get_autocomplete_fields(self, request: StaffRequest) -> list[str]:
        """A list of every account would take a query for each."""
        return ["account", "line"] if request.user.has_perm("accounts.view_account") else ["line"]

    def buttons(self, request: StaffRequest, record: Any = None) -> list[tuple[str, str]]:
        back = [("All other usage", link("summaries_usagesummary_overview"))]
        return [
            *(back if self.may(request, "summaries.view_usagesummary") else []),
            *super().buttons(request, record),
        ]

    def changelist_view(self, request: StaffRequest, extra_context: Any = None) -> Any:
        return super().changelist_view(request, {"purpose": self.purpose})

    def render_change_form(self, request: StaffRequest, context: Any, *args: Any, **kwargs: Any) -> Any:
        record = kwargs.get("obj") if request.method == "GET" else None  # A refused form has altered it.
        more = {"purpose": self.purpose, "warnings": self.warnings(record) if record else []}
        return super().render_change_form(request, context | more, *args, **kwargs)

    def save_model(self, request: StaffRequest, obj: Any, form: Any, change: bool) -> None:
        super().save_model(request, obj, form, change)
        for warning in self.warnings(obj):
            messages.warning(request, warning)

    def warnings(self, record: Any) -> list[str]:
        """Shown when the record is saved, and on its page for as long as they hold."""
        return []


class CountedScreen(OtherUsageScreen):
    def warnings(self, record: Counted) -> list[str]:
        if outside_their_account(self.model.objects.filter(pk=record.pk)).exists():
            return ["This is not billed, because the account is not open on its day."]
        return []


@admin.register(UsageSummary)
class UsageSummaryAdmin(CountedScreen):
    purpose = "An office's minutes and queries by day, from a switch that gives totals and no call records."
    list_display = [
        "day",
        "account",
        "office",
        "traffic",
        "feature_group",
        "jurisdiction",
        "minutes",
        "queries",
    ]
    list_filter = [BY_CARRIER, BY_OFFICE, "traffic", "day"]
    search_fields = [*BY_ACCOUNT, "office__clli"]
    fieldsets = [
        (None, {"fields": ["account", "office", "first_day", "day", "traffic", "jurisdiction", *FIGURES]}),
        KIND,
    ]

    def warnings(self, record: Counted) -> list[str]:
        doubts = doubts_about(UsageSummary.objects.filter(pk=record.pk))
        return super().warnings(record) or [doubt.detail for doubt in doubts]

    @page("overview/", menu=Menu("Billing", 25, "functions", "Other usage"))
    def overview(self, request: StaffRequest) -> HttpResponseBase:
        screens: dict[Any, Any] = self.admin_site._registry
        topics = {
            topic: [
                _entry(screens[model], request) for model in models if screens[model].may(request, "view")
            ]
            for topic, models in TOPICS.items()
        }
        return self.render(request, "summaries/overview.html", "Other usage", topics=topics)

    @page("<int:pk>/alike/")
    def alike(self, request: StaffRequest, summary: UsageSummary) -> HttpResponseBase:
        """Where an invoice line leads."""
        own = {"account__id__exact": summary.account_id, "office__id__exact": summary.office_id}
        return redirect(link(self.url_name("changelist"), **own, traffic__exact=summary.traffic))


def _entry(screen: OtherUsageScreen, request: StaffRequest) -> dict[str, Any]:
    return {
        "title": screen.opts.verbose_name_plural,
        "purpose": screen.purpose,
        "count": screen.get_queryset(request).count(),
        "list": link(screen.url_name("changelist")),
        "add": screen.may(request, "add") and link(screen.url_name("add")),
    }


@admin.register(TandemCount)
class TandemCountAdmin(CountedScreen):
    purpose = "Minutes and queries known only at a tandem or an entry switch. Office shares divide them."
    list_display = ["day", "account", "tandem", "traffic", "feature_group", "minutes", "queries"]
    list_filter = [BY_CARRIER, "traffic", "day"]
    search_fields = [*BY_ACCOUNT, "tandem"]
    fieldsets = [(None, {"fields": ["account", "tandem", "day", "traffic", *FIGURES]}), KIND]


@admin.register(OfficeShare)
class OfficeShareAdmin(OtherUsageScreen):
    purpose = "Each end office's part of a tandem's counts, by toll-free minutes or by subscriber lines."
    list_display = ["office", "tandem", "basis", "effective_date", "own", "whole"]
    list_filter = [BY_OFFICE, "basis"]
    search_fields = ["office__clli", "tandem"]


@admin.register(UnmeasuredLine)
class UnmeasuredLineAdmin(OtherUsageScreen):
    purpose = "Feature Group A lines and B trunks that are billed the tariff's assumed minutes each month."
    list_display = (
        "circuit account office feature_group quantity calling measured start_date end_date".split()
    )
    list_filter = [BY_CARRIER, BY_OFFICE, "feature_group"]
    search_fields = [*BY_ACCOUNT, "circuit", "office__clli"]
    fields = (
        "account circuit office feature_group quantity calling measured start_date end_date route "
        "minute_class use"
    ).split()


@admin.register(LineOutage)
class LineOutageAdmin(OtherUsageScreen):
    purpose = "Time that unmeasured lines were out. Some tariffs credit a part of their assumed minutes."
    list_display = ["reported_at", "account", "line", "quantity", "restored_at", "cause", "ticket"]
    list_filter = [BY_CARRIER]
    search_fields = [*BY_ACCOUNT, "line__circuit", "ticket"]

    def warnings(self, record: LineOutage) -> list[str]:
        day = localdate(record.reported_at)
        book = terms_book(record.account, day)
        terms = book.terms(OutageTerms, day)
        if terms and terms.on_assumed_minutes:
            return []
        return [f"Tariff {book.code} gives no credit on assumed minutes, so this earns none under it."]

    def get_queryset(self, request: StaffRequest) -> QuerySet[Any]:
        return super().get_queryset(request).select_related("line")


@admin.register(TrafficStudy)
class TrafficStudyAdmin(OtherUsageScreen):
    purpose = "Ratios that add non-conversation time to originating minutes, and impute terminating ones."
    list_display = (
        "office account feature_group traffic effective_date completion_ratio minutes_per_attempt "
        "terminating_ratio"
    ).split()
    list_filter = [BY_OFFICE, "feature_group"]
    search_fields = [*BY_ACCOUNT, "office__clli"]


@admin.register(LostRecords)
class LostRecordsAdmin(OtherUsageScreen):
    purpose = "Days that are billed by a marked estimate. Importing their calls replaces it."
    list_display = ["office", "start_date", "end_date", "reason", "state"]
    list_filter = [BY_OFFICE]
    search_fields = ["office__clli", "reason"]
    fields = ["office", "start_date", "end_date", "reason", "is_partial"]

    def warnings(self, record: LostRecords) -> list[str]:
        days = record.start_date, record.end_date
        doubts = doubts_about(UsageSummary.objects.filter(office=record.office_id, day__range=days))
        return list(dict.fromkeys(doubt.detail for doubt in doubts if doubt.label == ON_LOST_DAYS))

    @display(description="status", label={"estimated": "warning", "partly found": "info", "found": "success"})
    def state(self, lost: LostRecords) -> str:
        return {0: "found", lost.days.days: "estimated"}.get(days_still_lost(lost), "partly found")


@admin.register(ResaleReport)
class ResaleReportAdmin(OtherUsageScreen):
    purpose = "A customer's resold intrastate minutes, which come off carrier common line from its next bill."
    list_display = ["account", "office", "bill_date", "received_date", "outward_minutes", "inward_minutes"]
    list_filter = [BY_CARRIER]
    search_fields = BY_ACCOUNT


@admin.register(MeetPoint)
class MeetPointAdmin(OtherUsageScreen):
    purpose = "Routes shared with another company: a cross-reference to its bill, or its charges on this one."
    list_display = ["account", "office", "company", "circuit", "method", "start_date", "end_date"]
    list_filter = [BY_CARRIER, "method"]
    search_fields = [*BY_ACCOUNT, "office__clli", "company", "circuit"]
    fieldsets = [
        (None, {"fields": "account office company circuit their_account method start_date end_date".split()}),
        (
            "For a single bill",
            {
                "fields": ["tariff", "issuer", "rates", "route", "billing_percent", "owns_tandem"],
                "description": "This carrier's own billing percent is on the office.",
            },
        ),
    ]

    def buttons(self, request: StaffRequest, record: Any = None) -> list[tuple[str, str]]:
        owed = [("Billed for other companies", link("invoices_invoice_shares"))]
        return [
            *super().buttons(request, record),
            *(owed if self.may(request, "invoices.view_invoice") else []),
        ]
