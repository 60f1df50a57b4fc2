"""POSTs that call a service, with their input checked by the service's own annotations."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal
from inspect import Parameter, getdoc, signature
from types import NoneType, UnionType
from typing import Any, get_args

from django.db import models
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.response import Response

from accesstariff.core.api.mending import previewable
from accesstariff.core.api.requests import ApiRequest
from accesstariff.core.api.resources import Handler, once, post_action
from accesstariff.core.api.serializers import Day, Money, Related
from accesstariff.core.web.forms import NOT_AHEAD

Service = Callable[..., Any]

_FIELDS: dict[Any, Any] = {
    bool: serializers.BooleanField,
    date: Day,
    Decimal: Money,
    int: lambda **options: serializers.IntegerField(min_value=0, max_value=10**9, **options),
    str: lambda **options: serializers.CharField(max_length=2000, **options),
}


def action_calling(service: Service, permission: str, takes: str = "", *, name: str) -> Handler:
    """An action on a record, which is the service's first argument. It answers with that record."""

    def method(view: Any, record: models.Model, **given: Any) -> models.Model:
        first_parameter = next(iter(signature(service).parameters))
        _call(service, view, {first_parameter: record, **given})
        return type(record)._default_manager.get(pk=record.pk)

    method.__name__ = name
    method.__doc__ = getdoc(service)
    return post_action(permission, takes=_serializer(service, takes), mends=True)(method)


def create_calling(service: Service, takes: str) -> Handler:
    """A resource's `create`, for a service that returns the new record."""
    serializer = _serializer(service, takes) or serializers.Serializer

    @extend_schema(request=serializer)
    @previewable
    @once
    def create(view: Any, request: ApiRequest) -> Response:
        given = serializer(data=request.data, context={"request": request})
        given.is_valid(raise_exception=True)
        return Response(view.get_serializer(_call(service, view, given.validated_data)).data, 201)

    return create


def _call(service: Service, view: Any, arguments: dict[str, Any]) -> Any:
    user = {"user": view.request.user} if "user" in signature(service).parameters else {}
    result = service(**arguments, **user)
    first_argument = next(iter(arguments.values()), None)
    view.after_service(result or first_argument)
    return result


def _serializer(service: Service, names: str) -> type[serializers.Serializer] | None:
    """A serializer for those of the service's parameters that are in `names`."""
    parameters = signature(service).parameters
    fields = {name: _field(parameters[name]) for name in names.split()}
    if not fields:
        return None
    title = service.__name__.title().replace("_", "")
    return type(f"{title}Serializer", (serializers.Serializer,), fields)


def _field(parameter: Parameter) -> serializers.Field:
    kind = parameter.annotation
    options: dict[str, Any] = {"required": parameter.default is Parameter.empty}
    if isinstance(kind, UnionType):
        (kind,) = set(get_args(kind)) - {NoneType}
        options["allow_null"] = True
    if parameter.default == "":
        options["allow_blank"] = True
    if parameter.name == "day":
        options["validators"] = [NOT_AHEAD]
    if issubclass(kind, models.Model):
        return Related(queryset=kind._default_manager.all(), **options)
    return _FIELDS[kind](**options)
