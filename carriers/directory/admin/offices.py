from collections.abc import Collection
from typing import Any

from django.contrib import admin, messages
from django.db.models import OuterRef, Q, QuerySet, prefetch_related_objects
from django.utils import timezone
from unfold.admin import StackedInline

from accesstariff.core.db.records import visible
from accesstariff.core.users import StaffRequest
from accesstariff.core.web.changes import ChangeInline
from accesstariff.core.web.list_parts import VisibleFilter
from accesstariff.core.web.menu import Menu
from accesstariff.core.web.overview_screens import OverviewScreen, today_column
from accesstariff.core.web.screens import Inline, TrackedScreen
from carriers.directory.models import (
    Homing,
    Office,
    OfficeChange,
    Route,
    Segment,
)
from carriers.directory.policies import NEEDS_A_SEGMENT

HOMING = ["v", "h", "tandem", "billing_percent", "zone"]


class _KeepsTandems:
    """Also offers the tandems in use. One may be another carrier's, and saving would otherwise drop it."""

    def formfield_for_dbfield(self, db_field: Any, request: StaffRequest, **kwargs: Any) -> Any:
        field = super().formfield_for_dbfield(db_field, request, **kwargs)  # type: ignore[misc]
        if db_field.name == "tandem":
            now = visible(Office.objects.all(), request.user).values("tandem")
            dated = visible(OfficeChange.objects.all(), request.user).values("tandem")
            field.queryset |= Office.objects.filter(Q(pk__in=now) | Q(pk__in=dated))
        return field


class OfficeChangeInline(_KeepsTandems, ChangeInline):
    model = OfficeChange
    fk_name = "office"
    fields = ["effective_date", *HOMING, "backdated"]


def _homing_today(office: Office) -> Homing:
    return office.homing_on(timezone.localdate())


@admin.register(Office)
class OfficeAdmin(_KeepsTandems, OverviewScreen):
    menu = Menu("Setup", 20, "router")
    list_display = ["clli", "name", "carrier", "state", "lata", *(f"{name}_in_force" for name in HOMING)]
    list_filter = [("carrier", VisibleFilter), "state"]
    list_select_related = ["carrier", "tandem"]
    is_searched = True
    search_fields = ["clli", "name", "lata", "zone"]
    inlines = [OfficeChangeInline]
    fieldsets = [
        (None, {"fields": ["clli", "name", "carrier", "state", "lata", "time_zone"]}),
        (
            "Transport and zone",
            {
                "fields": HOMING,
                "description": "An edit here is a correction, and adjusts the bills already issued. "
                "For a move, a new tandem or a new zone, add a change from a date below.",
            },
        ),
    ]
    dated_fields = HOMING
    v_in_force = today_column("v", "V", _homing_today)
    h_in_force = today_column("h", "H", _homing_today)
    tandem_in_force = today_column("tandem", "tandem", _homing_today)
    billing_percent_in_force = today_column("billing_percent", "billing percent", _homing_today)
    zone_in_force = today_column("zone", "zone", _homing_today)

    def changes_begun(self) -> QuerySet[OfficeChange]:
        return OfficeChange.objects.filter(office=OuterRef("pk"), effective_date__lte=timezone.localdate())

    def prepare(self, offices: Collection[Office]) -> None:
        prefetch_related_objects(list(offices), "changes__tandem")


class SegmentInline(Inline):
    model = Segment
    min_num = 1
    template = StackedInline.template  # In one row, the offices' codes would be cut short.
    fields = [("from_office", "to_office"), ("kind", "miles"), ("owner", "billing_percent")]

    def get_formset(self, request: StaffRequest, obj: Route | None = None, **kwargs: Any) -> Any:
        formset = super().get_formset(request, obj, validate_min=True, **kwargs)
        formset.default_error_messages = {"too_few_forms": NEEDS_A_SEGMENT}
        return formset

    def formfield_for_dbfield(self, db_field: Any, request: StaffRequest, **kwargs: Any) -> Any:
        """Also offers the other carriers' records that are in use, which saving would otherwise drop."""
        field = super().formfield_for_dbfield(db_field, request, **kwargs)
        if db_field.name in ("from_office", "to_office", "owner"):
            in_use = Q(pk__in=visible(Segment.objects.all(), request.user).values(db_field.name))
            if db_field.name != "owner":
                in_use |= Q(pk__in=visible(Office.objects.all(), request.user).values("tandem"))
            field.queryset |= db_field.related_model.objects.filter(in_use)
        return field


@admin.register(Route)
class RouteAdmin(TrackedScreen):
    menu = Menu("Setup", 25, "route")
    list_display = ["office", "name", "calls", "trunk_groups", "customer", "start_date", "end_date"]
    list_display_links = ["office", "name"]
    list_filter = [("office__carrier", VisibleFilter), "calls"]
    list_select_related = ["office", "customer"]
    search_fields = ["name", "office__clli", "trunk_groups", "customer__name"]
    autocomplete_fields = ["customer"]
    inlines = [SegmentInline]
    fieldsets = [
        (
            None,
            {
                "fields": ["office", "name", "start_date", "end_date"],
                "description": "An edit here is a correction, and adjusts the bills already issued. For a "
                "change from a date, give this route its last day and add another.",
            },
        ),
        (
            "Which calls take it",
            {
                "fields": ["calls", "trunk_groups", "customer", "overflow_percent"],
                "description": "A route for the call's trunk group comes first, then one for its "
                "customer, then one for any. A call that has no route goes to the office's own tandem.",
            },
        ),
    ]

    def save_related(self, request: StaffRequest, form: Any, formsets: Any, change: bool) -> None:
        super().save_related(request, form, formsets, change)
        for warning in form.instance.breaks():
            messages.warning(request, warning)
