from collections.abc import Sequence
from typing import Any

from django.db import models
from django_filters import IsoDateTimeFilter, NumberFilter
from django_filters.rest_framework import FilterSet
from rest_framework.pagination import PageNumberPagination

from accesstariff.core.db.dates import validate_year

# Times are checked, because a time zone can push the year 1 or 9999 off the calendar. Dates need no check.
_TIMES = {
    models.DateTimeField: {
        "filter_class": IsoDateTimeFilter,
        "extra": lambda _: {"validators": [validate_year]},
    }
}


class Pages(PageNumberPagination):
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 1000


def filterset_for(model: type[models.Model], names: Sequence[str]) -> Any:
    """Codes, flags and related ids filter by equality, and dates by range too."""
    lookups = {}
    by_id = {}
    for field in model._meta.fields:
        if field.name not in names:
            continue
        if field.is_relation:
            by_id[field.name] = NumberFilter(field.attname, min_value=0, max_value=10**17, decimal_places=0)
        elif isinstance(field, models.DateField):
            lookups[field.name] = ["exact", "gte", "lte"]
        elif isinstance(field, models.CharField | models.BooleanField):
            lookups[field.name] = ["exact"]
    meta = type("Meta", (), {"model": model, "fields": lookups, "filter_overrides": _TIMES})
    return type(f"{model.__name__}Filters", (FilterSet,), {"Meta": meta, **by_id})
