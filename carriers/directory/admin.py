from typing import Any

from django.contrib import admin, messages
from django.contrib.auth.admin import GroupAdmin, UserAdmin
from django.contrib.auth.models import Group
from django.db.models import Q, QuerySet
from django.forms import modelform_factory
from django.http import HttpRequest, HttpResponseBase
from unfold.admin import StackedInline
from unfold.forms import AdminPasswordChangeForm, UserChangeForm, UserCreationForm
from unfold.widgets import UnfoldAdminCheckboxSelectMultipleWidget

from accesstariff.core.db.records import visible
from accesstariff.core.users import StaffRequest, user_of
from accesstariff.core.web.changes import ChangeInline
from accesstariff.core.web.list_parts import VisibleFilter
from accesstariff.core.web.menu import Menu
from accesstariff.core.web.screens import Inline, Screen, TrackedScreen, page
from carriers.directory.models import (
    ApiToken,
    Carrier,
    CarrierChange,
    Customer,
    Office,
    OfficeChange,
    Route,
    Segment,
    User,
)
from carriers.directory.services.roles import ROLES
from carriers.directory.services.tokens import token_create

HOMING = ["v", "h", "tandem", "billing_percent", "zone"]


class CarrierChangeInline(ChangeInline):
    model = CarrierChange
    fields = ["effective_date", "pvu", "backdated"]


@admin.register(Carrier)
class CarrierAdmin(TrackedScreen):
    menu = Menu("Setup", 10, "domain")
    list_display = ["code", "name", "state", "ocn", "pvu"]
    list_filter = ["state"]
    is_searched = True
    search_fields = ["code", "name", "ocn", "study_area", "frn"]
    inlines = [CarrierChangeInline]

    def get_readonly_fields(self, request: StaffRequest, obj: Carrier | None = None) -> list[str]:
        fields = list(super().get_readonly_fields(request, obj))
        if request.user.carrier_limit is not None:
            fields += ["code", "issuer"]  # they decide which sheets of a shared tariff the carrier may change
        return fields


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


@admin.register(Office)
class OfficeAdmin(_KeepsTandems, TrackedScreen):
    menu = Menu("Setup", 20, "router")
    list_display = ["clli", "name", "carrier", "state", "lata", *HOMING]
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


class SegmentInline(Inline):
    model = Segment
    min_num = 1
    template = StackedInline.template  # In one row, the offices' codes would be cut short.
    fields = [("from_office", "to_office"), ("kind", "miles"), ("owner", "billing_percent")]

    def get_formset(self, request: StaffRequest, obj: Route | None = None, **kwargs: Any) -> Any:
        return super().get_formset(request, obj, validate_min=True, **kwargs)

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


class ServedByFilter(admin.SimpleListFilter):
    """Customers are common to all carriers, but whom a carrier bills is not."""

    title = parameter_name = "carrier"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return list(visible(Carrier.objects.all(), user_of(request)).values_list("code", "name"))

    def queryset(self, request: HttpRequest, queryset: QuerySet[Customer]) -> QuerySet[Customer]:
        if not self.value():
            return queryset
        chosen = visible(Carrier.objects.filter(code=self.value()), user_of(request))
        return queryset.filter(pk__in=chosen.values("accounts__customer"))


@admin.register(Customer)
class CustomerAdmin(TrackedScreen):
    menu = Menu("Customers", 20, "groups")
    list_display = ["name", "acna", "address"]
    list_filter = [ServedByFilter]
    search_fields = ["name", "acna", "address"]


@admin.register(User)
class StaffAdmin(UserAdmin, TrackedScreen):  # type: ignore[misc]
    menu = Menu("Setup", 50, "person")
    form = UserChangeForm
    add_form = UserCreationForm
    change_password_form = AdminPasswordChangeForm
    list_display = ["username", "first_name", "last_name", "email", "is_active", "last_login"]
    list_filter = ["is_active", "groups", "carriers"]
    filter_horizontal = []
    fieldsets = [
        (None, {"fields": ["username", "password", "first_name", "last_name", "email"]}),
        ("Access", {"fields": ["is_active", "is_superuser", "groups", "carriers"]}),
    ]
    add_fieldsets = (
        (None, {"fields": ("username", "email", "password1", "password2", "groups", "carriers")}),
    )

    def formfield_for_manytomany(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        words = {"label": "Roles", "help_text": ""} if db_field.name == "groups" else {}
        return db_field.formfield(widget=UnfoldAdminCheckboxSelectMultipleWidget, **words)

    def save_model(self, request: HttpRequest, obj: User, form: Any, change: bool) -> None:
        obj.is_staff = True
        super().save_model(request, obj, form, change)


@admin.register(ApiToken)
class ApiTokenAdmin(Screen):
    menu = Menu("Setup", 65, "key")
    list_display = ["name", "user", "created_at"]
    list_filter = ["created_at"]
    list_select_related = ["user"]
    search_fields = ["name", "user__username"]

    @page("new/", button="New token")
    def new(self, request: StaffRequest) -> HttpResponseBase:
        def act(form: Any) -> HttpResponseBase:
            secret = token_create(user=request.user, name=form.cleaned_data["name"])
            return self.render(request, "directory/token.html", "Your new token", secret=secret)

        form = modelform_factory(ApiToken, fields=["name"])
        return self.form_page(request, form, act, title="New API token", submit="Create")


admin.site.unregister(Group)


@admin.register(Group)
class RoleAdmin(GroupAdmin, Screen):  # type: ignore[misc]
    menu = Menu("Setup", 60, "badge", "Roles")
    list_display = ["name", "purpose"]
    list_filter = [("user", admin.RelatedOnlyFieldListFilter)]

    def purpose(self, group: Group) -> str:
        return ROLES[group.name].purpose if group.name in ROLES else ""
