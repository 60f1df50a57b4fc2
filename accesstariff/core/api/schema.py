"""What the schema says of every route: its refusals, and its answer to a preview."""

from typing import Any

from drf_spectacular import openapi
from drf_spectacular.plumbing import ResolvedComponent, force_instance
from rest_framework import serializers

from accesstariff.core.api.approving import WaitingSerializer

OWN_SERIALIZER = object()  # for an action, which is declared before its resource has one

_TEXTS = {"type": "array", "items": {"type": "string"}}
PROBLEM = {
    "type": "object",
    "properties": {"detail": {"type": "string"}, "questions": _TEXTS},
    "required": ["detail"],
}
FIELD_ERRORS = {
    "type": "object",
    "description": "The faults of each field, by its name. A body that cannot be read has a `detail`.",
    "additionalProperties": True,
}
REFUSALS = {
    "400": "A value is wrong.",
    "401": "The token is missing, unknown or expired.",
    "403": "The user lacks a permission.",
    "404": "There is no such record or page, or it is another carrier's.",
    "409": "It was refused, and nothing has changed. `detail` says why.",
}
WRITE_REFUSALS = {
    "415": "The body is not JSON or a form.",
    "503": "Others are writing. Nothing has changed, so send it again.",
}


class EffectSerializer(serializers.Serializer):
    account = serializers.CharField()
    invoice = serializers.CharField()
    bill_date = serializers.CharField()
    link = serializers.CharField()
    billed = serializers.CharField()
    charges = serializers.CharField()
    late_charges = serializers.CharField()
    waiting = serializers.CharField()


class PreviewSerializer(serializers.Serializer):
    """What a change would do to the bills already issued."""

    change = serializers.CharField()
    bills = EffectSerializer(many=True)
    warnings = serializers.ListField(child=serializers.CharField())


class AutoSchema(openapi.AutoSchema):
    def get_operation(self, *args: Any, **kwargs: Any) -> Any:
        operation: Any = super().get_operation(*args, **kwargs)
        if operation is None:
            return None
        responses = operation["responses"]
        takes_preview = any(parameter["name"] == "preview" for parameter in operation.get("parameters", ()))
        if takes_preview and self.method != "DELETE":  # which states its own
            self._add_preview(responses)
            if self.method == "POST":
                waiting = self.resolve_serializer(WaitingSerializer(), "response").ref
                responses.setdefault("202", _answer("It waits for a second person.", waiting))
        for status, meaning in (REFUSALS if self.method == "GET" else REFUSALS | WRITE_REFUSALS).items():
            shape = ("FieldErrors", FIELD_ERRORS) if status == "400" else ("Problem", PROBLEM)
            responses.setdefault(status, _answer(meaning, self._component(*shape)))
        return operation

    def _get_response_for_code(self, serializer: Any, *args: Any, **kwargs: Any) -> Any:
        if serializer is OWN_SERIALIZER:
            serializer = self.view.serializer_class  # type: ignore[attr-defined]
        return super()._get_response_for_code(serializer, *args, **kwargs)

    def map_parsers(self) -> list[str]:
        """One media type for each body. Given several, a generated client sends nested lists as a form."""
        takes = force_instance(self.get_request_serializer())
        fields = [getattr(field, "child", field) for field in getattr(takes, "fields", {}).values()]
        has_files = any(isinstance(field, serializers.FileField) for field in fields)
        return ["multipart/form-data" if has_files else "application/json"]

    def _map_basic_serializer(self, serializer: Any, direction: Any) -> Any:
        schema = super()._map_basic_serializer(serializer, direction)
        if direction == "response":  # A service may leave a field blank that a user must fill.
            for field in schema.get("properties", {}).values():
                field.pop("pattern", None)
        return schema

    def _insert_field_validators(self, field: Any, schema: dict[str, Any]) -> None:
        super()._insert_field_validators(field, schema)
        if "oneOf" in schema:  # a pattern or else blank, and a pattern may take a blank too
            schema["anyOf"] = schema.pop("oneOf")
        for part in (schema, *schema.get("anyOf", ())):
            if part.get("pattern", "").startswith("(?i)"):  # JSON Schema has no such flag
                part["pattern"] = part["pattern"].removeprefix("(?i)").replace("A-Z", "A-Za-z")

    def _add_preview(self, responses: dict[str, Any]) -> None:
        preview = self.resolve_serializer(PreviewSerializer(), "response").ref
        if "200" in responses:
            usual = responses["200"]["content"]["application/json"]
            usual["schema"] = {"anyOf": [usual["schema"], preview]}
        else:
            responses["200"] = _answer("The answer to a preview.", preview)

    def _component(self, name: str, schema: dict[str, Any]) -> Any:
        component = ResolvedComponent(name, ResolvedComponent.SCHEMA, schema, object=name)
        self.registry.register_on_missing(component)
        return component.ref


def _answer(description: str, schema: Any) -> dict[str, Any]:
    return {"description": description, "content": {"application/json": {"schema": schema}}}
