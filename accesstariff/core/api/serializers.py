"""Serializers that keep figures exact and check a record as its screen does."""

from collections.abc import Sequence
from copy import copy
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.db import models
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from accesstariff.core.db.dates import validate_year
from accesstariff.core.db.fields import ExactField, MoneyField
from accesstariff.core.db.records import visible
from accesstariff.core.db.typed_json import TypedJSONField
from accesstariff.core.values import cells
from accesstariff.core.values.texts import json_faults

LONGEST_ID = 18  # digits, so that it fits the database's integers


def refuse_floats(value: Any) -> None:
    if isinstance(value, float):
        raise serializers.ValidationError("Send a figure with decimals as a string, which keeps it exact.")
    if isinstance(value, dict | list):
        for member in value.values() if isinstance(value, dict) else value:
            refuse_floats(member)


class Text(serializers.CharField):
    """Text that may hold a figure, whose digits must be kept."""

    def to_internal_value(self, data: Any) -> str:
        refuse_floats(data)
        return super().to_internal_value(data)


@extend_schema_field({"type": "string", "format": "decimal", "example": "12.50"})
class Figure(serializers.Field):
    """A decimal as a string, with the digits that it has."""

    parse = staticmethod(cells.number)

    def to_representation(self, value: Decimal | int) -> str:
        return f"{Decimal(value):f}"

    def to_internal_value(self, data: Any) -> Decimal:
        refuse_floats(data)
        try:
            return self.parse(str(data))
        except ValueError as error:
            raise serializers.ValidationError(str(error)) from None


class Money(Figure):
    parse = staticmethod(cells.money)


class Percent(Figure):
    parse = staticmethod(cells.percent)


class Day(serializers.DateField):
    def to_internal_value(self, value: Any) -> date:
        day = super().to_internal_value(value)
        validate_year(day)
        return day


class Moment(serializers.DateTimeField):
    def to_internal_value(self, value: Any) -> datetime:
        try:
            moment = super().to_internal_value(value)
        except OverflowError:  # its time zone takes it off the calendar
            moment = datetime.max
        validate_year(moment)
        return moment


class Related(serializers.PrimaryKeyRelatedField):
    """The id of a record that the user may see."""

    def get_queryset(self) -> Any:
        rows = super().get_queryset()
        return rows if rows is None else visible(rows, self.context["request"].user)

    def to_internal_value(self, data: Any) -> Any:
        is_id = str(data).isdecimal() and len(str(data)) <= LONGEST_ID
        if not is_id:
            self.fail("incorrect_type", data_type=type(data).__name__)
        return super().to_internal_value(data)


class Headings(serializers.JSONField):
    """A file's heading for each of our columns. It comes beside the file, as JSON text."""

    def __init__(self, **options: Any) -> None:
        super().__init__(binary=True, default=dict, **options)

    def to_internal_value(self, data: Any) -> dict[str, str]:
        try:
            columns = super().to_internal_value(data)
        except RecursionError:
            columns = None
        if not isinstance(columns, dict) or not all(isinstance(each, str) for each in columns.values()):
            raise serializers.ValidationError("Give an object whose values are headings.")
        for _, fault in json_faults(columns):
            raise serializers.ValidationError(fault)
        return columns


class TypedJSON(serializers.JSONField):
    # Shows the dataclasses of a `TypedJSONField` as they are stored.
    def get_attribute(self, instance: Any) -> Any:
        return instance._meta.get_field(self.source).value_to_string(instance)


class OutcomeSerializer(serializers.Serializer):
    """What was done, in words."""

    detail = serializers.CharField()
    warnings = serializers.ListField(child=serializers.CharField(), default=list)


class RecordSerializer(serializers.ModelSerializer):
    serializer_related_field = Related
    serializer_field_mapping = {
        **serializers.ModelSerializer.serializer_field_mapping,
        models.DateField: Day,
        models.DateTimeField: Moment,
        ExactField: Figure,
        MoneyField: Money,
        TypedJSONField: TypedJSON,
    }

    def get_validators(self) -> list[Any]:
        return []  # the model's own constraints are checked below

    def get_uniqueness_extra_kwargs(self, *_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        return {}, {}

    @property
    def _writable(self) -> set[str]:
        return {name for name, field in self.fields.items() if not field.read_only}

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        """Run the model's own checks on a copy of the record. They may tidy values, and work out others."""
        model: Any = self.Meta.model
        record = copy(self.instance) if self.instance else model()
        own = attrs.keys() & {field.name for field in model._meta.fields}
        for name in own:
            setattr(record, name, attrs[name])
        unchecked = copy(record)
        record.full_clean(
            exclude=[field.name for field in record._meta.fields if field.name not in self._writable]
        )
        worked_out = {
            field.name
            for field in model._meta.concrete_fields
            if field.value_from_object(record) != field.value_from_object(unchecked)
        }
        return attrs | {name: getattr(record, name) for name in own | worked_out}


def serializer_for(model: type[models.Model], fields: Sequence[str], read_only: Sequence[str]) -> Any:
    meta = type(
        "Meta", (), {"model": model, "fields": ["id", *fields, *read_only], "read_only_fields": read_only}
    )
    return type(f"{model.__name__}Serializer", (RecordSerializer,), {"Meta": meta})


def changed(serializer: Any) -> Any:
    """Its record with the values that were sent, for a service to save."""
    for name, value in serializer.validated_data.items():
        setattr(serializer.instance, name, value)
    return serializer.instance
