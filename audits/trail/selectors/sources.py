"""Where changes are found. Models are recognized by their shape, so a new one needs no registering."""

from dataclasses import dataclass
from functools import cache, cached_property
from itertools import compress
from typing import Any

from django.apps import apps
from django.contrib import admin
from django.contrib.auth import get_permission_codename, get_user_model
from django.db import connection, models
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.text import capfirst

from accesstariff.core.db.records import Record, of_carriers, visible
from accesstariff.core.models import Job
from carriers.accounts.models import Account


@dataclass(frozen=True)
class Source:
    """A model's history table. Without one, its own rows, if they say when they were made and by whom."""

    model: Any
    when: str = "history_date"
    who: str = "history_user"

    @cached_property
    def has_history(self) -> bool:
        return hasattr(self.model, "history")

    @cached_property
    def table(self) -> Any:
        return self.model.history.model if self.has_history else self.model

    @property
    def label(self) -> str:
        return self.model._meta.label_lower

    @property
    def title(self) -> str:
        name = capfirst(self.model._meta.verbose_name)
        owner = _owner(self.model)
        return (
            name
            if admin.site.is_registered(self.model) or not owner
            else f"{name} ({owner._meta.verbose_name})"
        )

    @property
    def account_path(self) -> str | None:
        return "id" if self.model is Account else self.model.account_path()

    def rows(self, request: Any) -> QuerySet[Any]:
        rows = self._permitted(request)
        may_be_undated = self.table._meta.get_field(self.when).null
        return rows.filter(**{f"{self.when}__isnull": False}) if may_be_undated else rows

    def _permitted(self, request: Any) -> QuerySet[Any]:
        rows = self.table._base_manager.all()
        if (carriers := request.user.carrier_limit) is None:
            return rows
        path = self.model.carrier_path
        if self.has_history and path and hasattr(self.table, path.partition("__")[0]):
            # A deleted record is on no screen, but its history still names its carrier.
            return of_carriers(rows, "id" if path == "pk" else path, carriers, asker=request.user)
        screen = admin.site._registry.get(self.model)
        shown = (
            screen.get_queryset(request) if screen else visible(self.model._base_manager.all(), request.user)
        )
        if self.account_path and not self.has_history:
            return shown  # a row has one account, so none comes twice
        return rows.filter(id__in=shown.values("pk"))


def sources_for(request: HttpRequest) -> dict[str, Source]:
    """Those whose records the user may view, by label."""
    found = (source for source in _sources() if _may_view(request, source.model))
    return {source.label: source for source in sorted(found, key=lambda source: source.title)}


def not_empty(sources: list[Source]) -> list[Source]:
    """Few offices use every table, and this one query costs less than building a search of one."""
    if not sources:
        return []
    tables = (connection.ops.quote_name(source.table._meta.db_table) for source in sources)
    with connection.cursor() as cursor:
        cursor.execute("SELECT " + ", ".join(f"EXISTS (SELECT 1 FROM {table})" for table in tables))
        return list(compress(sources, cursor.fetchone()))


@cache
def _sources() -> list[Source]:
    """Found once, because each look at a model's `history` builds a class."""
    return [source for model in apps.get_models() if (source := _source_of(model))]


def _source_of(model: Any) -> Source | None:
    if not issubclass(model, Record) or model._meta.proxy or model is Job:
        return None
    if hasattr(model, "history"):
        return Source(model)
    fields = model._meta.concrete_fields
    times = [field.name for field in fields if isinstance(field, models.DateTimeField)]
    users = [field.name for field in fields if field.related_model is get_user_model()]
    return Source(model, times[0], users[0]) if times and users else None


def _may_view(request: HttpRequest, model: Any) -> bool:
    if screen := admin.site._registry.get(model):
        return screen.has_view_permission(request)
    options = model._meta
    owner = _owner(model)
    if "view" in options.default_permissions or not owner:
        return request.user.has_perm(f"{options.app_label}.{get_permission_codename('view', options)}")
    return _may_view(request, owner)


def _owner(model: Any) -> Any:
    """The model on whose page this one's records appear."""
    first, _, rest = (model.carrier_path or "").partition("__")
    return model._meta.get_field(first).related_model if rest else None
