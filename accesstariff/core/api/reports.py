"""The base of every report: its permission and filters, with its rows in pages."""

from collections.abc import Callable, Iterator
from datetime import date
from itertools import chain, islice
from typing import Any, ClassVar

from django import forms
from django.core.paginator import Paginator
from django.db import models
from django.http import HttpRequest, QueryDict
from drf_spectacular.utils import OpenApiParameter
from rest_framework import exceptions, viewsets
from rest_framework.pagination import BasePagination
from rest_framework.request import Request
from rest_framework.response import Response

from accesstariff.core.api.forms import cleaned
from accesstariff.core.api.mending import RefusesOtherPreviews
from accesstariff.core.api.requests import ApiRequest
from accesstariff.core.api.schema import AutoSchema
from accesstariff.core.db.policies import policy_for
from accesstariff.core.discovery import declared
from accesstariff.core.users import User
from accesstariff.core.values.errors import Refusal
from accesstariff.core.web.forms import filter_form_for

ROWS_KEPT = 50_000

_TYPES = {forms.BooleanField: bool, forms.DateField: date, forms.ModelChoiceField: int}


class GeneratedRows:
    """Rows for the paginator that may be too many to hold. A page far down generates them again."""

    def __init__(self, generate: Callable[[], Iterator[Any]]) -> None:
        self._generate = generate
        rows = generate()
        self._kept = list(islice(rows, ROWS_KEPT))
        self._count = len(self._kept) + sum(1 for _ in rows)

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, window: slice) -> list[Any]:
        if window.stop <= len(self._kept):
            return self._kept[window]
        return list(islice(self._generate(), window.start, window.stop))


class _FiltersAsParameters(AutoSchema):
    def get_override_parameters(self) -> list[Any]:
        view: Any = self.view
        return [_parameter(field) for field in view.filters()]


def _parameter(bound: forms.BoundField) -> OpenApiParameter:
    field: Any = bound.field
    kind: type = str
    for field_class, python_type in _TYPES.items():
        if isinstance(field, field_class):
            kind = python_type
    choices = []
    if kind is str:
        choices = [value for value, _ in getattr(field, "choices", ()) if value]
    # An account is given by its number, and a month has no day.
    if getattr(field, "to_field_name", None) or bound.name == "month":
        kind = str
    return OpenApiParameter(bound.name, kind, description=str(bound.label), enum=choices or None)


class _OnePage(BasePagination):
    def paginate_queryset(self, queryset: Any, request: Request, view: Any = None) -> list[Any]:
        return list(queryset[0 : Paginator(queryset, 1).count])


class Report(RefusesOtherPreviews, viewsets.GenericViewSet):
    request: ApiRequest
    route: ClassVar[str]
    shown_by: ClassVar[type[models.Model]]  # the model whose policy says who may read it
    filters: ClassVar[type[forms.Form]]
    permission = ""  # which a download sets. It is open to whoever may read the report.
    filter_backends = ()
    schema = _FiltersAsParameters()

    def filter_form(self) -> forms.Form:
        return filter_form_for(self.filters, self.request.GET, self.request.user)

    def page(self, **chosen: Any) -> Any:
        """The rows for the serializer, cut by `paginate_queryset`."""
        raise NotImplementedError

    @classmethod
    def rows(cls, query: QueryDict, user: User) -> Any:
        """All its rows as the route would give them, where there is no request."""
        asking = HttpRequest()
        asking.GET = query  # type: ignore[assignment]
        request = Request(asking)
        request.user = user
        view = cls(request=request, format_kwarg=None, pagination_class=_OnePage)
        form = view.filter_form()
        if not form.is_valid():
            raise Refusal(" ".join(f"{name}: {errors[0]}" for name, errors in form.errors.items()))
        return view.get_serializer(view.page(**form.cleaned_data), many=True).data

    def check_permissions(self, request: Request) -> None:
        super().check_permissions(request)
        if not policy_for(self.shown_by).may_view(self.request.user):
            raise exceptions.PermissionDenied

    def list(self, request: ApiRequest) -> Response:
        rows = self.page(**cleaned(self.filter_form()))
        return self.get_paginated_response(self.get_serializer(rows, many=True).data)


def known_reports() -> dict[str, type[Report]]:
    """By their routes."""
    resources = chain.from_iterable(declared("api", "RESOURCES"))
    return {resource.route: resource for resource in resources if issubclass(resource, Report)}
