"""Where changes are found. Models are recognized by their shape, so a new one needs no registering."""

from dataclasses import dataclass
from functools import cache, cached_property
from itertools import compress
from typing import Any

from django.apps import apps
from django.contrib.auth import get_user_model
from django.db import connection, models
from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import NoReverseMatch
from django.utils.text import capfirst

from accesstariff.core.db.policies import policy_for
from accesstariff.core.db.records import Record
from accesstariff.core.links import link
from accesstariff.core.models import Job
from accesstariff.core.users import User, user_of
from carriers.accounts.models import Account


@dataclass(frozen=True)
class Source:
    """A model's history table, or else its own rows, if they say when they were made and by whom."""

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

    @cached_property
    def has_screen(self) -> bool:
        try:
            link(f"{self.model._meta.app_label}_{self.model._meta.model_name}_changelist")
        except NoReverseMatch:
            return False
        return True

    @cached_property
    def title(self) -> str:
        """A kind of record that has no screen is named with its owner, as in “Reduction (service)”."""
        name = capfirst(self.model._meta.verbose_name)
        owner = _owner(self.model)
        if self.has_screen or owner is None:
            return name
        return f"{name} ({owner._meta.verbose_name})"

    @property
    def account_path(self) -> str | None:
        return "id" if self.model is Account else self.model.account_path()

    def rows(self, request: HttpRequest) -> QuerySet[Any]:
        rows = self._visible_to(user_of(request))
        may_be_undated = self.table._meta.get_field(self.when).null
        return rows.filter(**{f"{self.when}__isnull": False}) if may_be_undated else rows

    def _visible_to(self, user: User) -> QuerySet[Any]:
        rows = self.table._base_manager.all()
        policy = policy_for(self.model)
        return policy.visible_history(rows, user) if self.has_history else policy.visible(rows, user)


def sources_for(request: HttpRequest) -> dict[str, Source]:
    """Those whose records the user may view, by label."""
    user = user_of(request)
    found = (source for source in _sources() if policy_for(source.model).may_view(user))
    return {source.label: source for source in sorted(found, key=lambda source: source.title)}


def not_empty(sources: list[Source]) -> list[Source]:
    """Those that have any rows. Few offices use every table, and one query here spares many searches."""
    if not sources:
        return []
    tables = (connection.ops.quote_name(source.table._meta.db_table) for source in sources)
    with connection.cursor() as cursor:
        cursor.execute("SELECT " + ", ".join(f"EXISTS (SELECT 1 FROM {table})" for table in tables))
        return list(compress(sources, cursor.fetchone()))


@cache
def _sources() -> list[Source]:
    """Found once, because each look at a model's `history` builds a class."""
    found = map(_source_of, apps.get_models())
    return [source for source in found if source]


def _source_of(model: Any) -> Source | None:
    if not issubclass(model, Record) or model._meta.proxy or model is Job:
        return None
    if hasattr(model, "history"):
        return Source(model)
    fields = model._meta.concrete_fields
    times = [field.name for field in fields if isinstance(field, models.DateTimeField)]
    users = [field.name for field in fields if field.related_model is get_user_model()]
    return Source(model, times[0], users[0]) if times and users else None


def _owner(model: Any) -> Any:
    """The model on whose page this one's records appear."""
    first, _, rest = (model.carrier_path or "").partition("__")
    return model._meta.get_field(first).related_model if rest else None
