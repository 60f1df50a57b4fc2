"""Records as a step stores them, and back."""

from django.apps import apps
from django.db import models

from carriers.orders.models.events import Values, Write


def values_of(record: models.Model) -> Values:
    values: Values = {}
    for field in record._meta.concrete_fields:
        if field.primary_key:
            continue
        is_null = field.value_from_object(record) is None
        values[field.attname] = None if is_null else field.value_to_string(record)
    return values


def parsed(model: type[models.Model], values: Values) -> Values:
    """Ready to be set on a record, or compared with its fields."""
    fields = {field.attname: field for field in model._meta.concrete_fields}
    return {name: None if value is None else fields[name].to_python(value) for name, value in values.items()}


def assign(record: models.Model, values: Values) -> None:
    for name, value in values.items():
        setattr(record, name, value)


def write_between(before: models.Model | None, after: models.Model | None) -> Write:
    """What turned one state of a record into the other. None is a record that does not exist."""
    record = after or before
    assert record
    old = values_of(before) if before else None
    new = values_of(after) if after else None
    if old and new:
        changed = [name for name in new if getattr(before, name) != getattr(after, name)]
        old = {name: old[name] for name in changed}
        new = {name: new[name] for name in changed}
    return Write(record._meta.label_lower, record.pk, old, new)


def model_of(write: Write) -> type[models.Model]:
    return apps.get_model(write.model)


def record_of(write: Write) -> models.Model | None:
    return model_of(write)._default_manager.filter(pk=write.pk).first()
