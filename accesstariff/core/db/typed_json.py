"""A JSON column that holds dataclasses."""

from functools import cached_property
from typing import Any

from django.db import models
from pydantic import TypeAdapter


class TypedJSONField(models.JSONField):
    """Stores and returns values of the type `holds`. Stored rows outlive code: give new fields a default."""

    def __init__(self, *args: Any, holds: Any = Any, **kwargs: Any) -> None:
        self.holds = holds
        super().__init__(*args, **{"editable": False, **kwargs})

    @cached_property
    def _adapter(self) -> TypeAdapter[Any]:
        return TypeAdapter(self.holds)

    def deconstruct(self) -> Any:
        # Migrations see plain JSON, and so depend on no class of ours.
        name, _, args, kwargs = super().deconstruct()
        return name, "django.db.models.JSONField", args, kwargs

    def clone(self) -> Any:
        _, _, args, kwargs = self.deconstruct()
        return models.JSONField(*args, **kwargs)

    def from_db_value(self, value: Any, *_: Any) -> Any:
        return None if value is None else self._adapter.validate_json(value)

    def get_prep_value(self, value: Any) -> Any:
        return None if value is None else self._adapter.dump_python(value, mode="json")

    def get_db_prep_save(self, value: Any, connection: Any) -> Any:
        """Straight to text, in a fraction of the time that the way through `json` takes."""
        if value is None or hasattr(value, "as_sql"):
            return value
        return self._adapter.dump_json(value).decode()

    def value_to_string(self, obj: models.Model) -> Any:
        return self.get_prep_value(self.value_from_object(obj))

    def to_python(self, value: Any) -> Any:
        return None if value is None else self._adapter.validate_python(value)
