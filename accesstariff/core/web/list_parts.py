"""A filter and a column that many lists share."""

from operator import attrgetter
from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest

from accesstariff.core.db.records import visible
from accesstariff.core.db.scoping import of_carriers
from accesstariff.core.users import user_of
from accesstariff.core.values.money import dollars


class VisibleFilter(admin.RelatedFieldListFilter):
    """Filter by a related record, among those that the user may see."""

    def field_choices(self, field: Any, request: HttpRequest, model_admin: Any) -> list[tuple[Any, Any]]:
        rows = visible(field.related_model._default_manager.all(), user_of(request))
        return [(row.pk, str(row)) for row in rows]

    def queryset(self, request: HttpRequest, rows: QuerySet[Any]) -> Any:
        if self.field_path.endswith("account__carrier"):  # a long table, which has a quicker way
            for pk, _ in self.lookup_choices:
                if self.used_parameters == {self.lookup_kwarg: [str(pk)]}:
                    return of_carriers(rows, self.field_path, [int(pk)])
        return super().queryset(request, rows)


def money_column(field: str, title: str = "", *, sortable: bool = True) -> Any:
    """A list column that shows an amount in dollars and exports it as a number."""

    @admin.display(description=title or field.replace("_", " "), ordering=field if sortable else None)
    def column(self: Any, row: Any) -> str:
        amount = attrgetter(field)(row)
        return "" if amount is None else dollars(amount)

    column.raw = attrgetter(field)  # type: ignore[attr-defined]
    return column
