"""A sheet's title, text, rates and terms as JSON, checked by the form of the sheet's editor."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, TypeVar

import pydantic
from pydantic_core import to_jsonable_python
from rest_framework import exceptions, serializers

from accesstariff.core.api.forms import errors_of, filled, posted
from accesstariff.core.api.serializers import Day, Text, refuse_floats
from carriers.tariffs.forms.rates import MOST_RATES
from carriers.tariffs.forms.sheets import SheetForm, SheetNumberField
from carriers.tariffs.forms.terms import PREFIX, TermForm
from carriers.tariffs.models import Rate
from carriers.tariffs.rules.terms import term_kinds

F = TypeVar("F", bound=SheetForm)

_optional_text = partial(serializers.CharField, required=False, allow_blank=True)


class SheetNumber(Text):
    typed = SheetNumberField()

    def __init__(self, **options: Any) -> None:
        super().__init__(max_length=self.typed.max_length, help_text=self.typed.help_text, **options)

    def to_internal_value(self, data: Any) -> str:
        return self.typed.clean(super().to_internal_value(data))


class ProvisionSerializer(serializers.Serializer):
    section = Text(required=False, allow_blank=True)
    issuer = _optional_text(help_text="The code of an issuing carrier, if it holds for only that one.")


class SheetRateSerializer(ProvisionSerializer):
    code = _optional_text(help_text="By default it is made from the name.")
    name = serializers.CharField()
    qualifier = _optional_text()
    usoc = _optional_text()
    kind = serializers.ChoiceField(Rate.Kind.choices)
    unit = _optional_text()
    applies = _optional_text()
    amount = Text(help_text="The figure with its printed digits, or what a rate table has in its place.")
    is_uncertain = serializers.BooleanField(required=False)
    note = _optional_text()


class SheetTermSerializer(ProvisionSerializer):
    kind = serializers.ChoiceField(sorted(term_kinds()))
    values = serializers.DictField(
        default=dict, validators=[refuse_floats], help_text="As `terms/` shows them."
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        try:
            term_kinds()[attrs["kind"]].model_validate(attrs["values"])
        except pydantic.ValidationError as error:
            faults = [": ".join([*map(str, each["loc"]), each["msg"]]) for each in error.errors()]
            raise serializers.ValidationError({"values": faults}) from None
        return attrs


class ContentSerializer(serializers.Serializer):
    """What a sheet says. A part that is left out stays as it is, and a list is sent whole."""

    title = _optional_text()
    text = _optional_text(trim_whitespace=False, help_text="With the tags that place its rates.")
    rates = serializers.ListField(child=SheetRateSerializer(), max_length=MOST_RATES, required=False)
    terms = serializers.ListField(child=SheetTermSerializer(), max_length=MOST_RATES, required=False)


class HeaderSerializer(ContentSerializer):
    level = serializers.IntegerField(required=False, allow_null=True, help_text="0 is the Original.")
    transmittal = _optional_text()
    issued_date = Day(required=False, allow_null=True)
    effective_date = Day(required=False)
    is_date_assumed = serializers.BooleanField(required=False)


def content_of(blank: SheetForm) -> dict[str, Any]:
    """What the editor opens with, as it can be sent back."""
    return {
        "title": blank["title"].value() or "",
        "text": blank["text"].value() or "",
        "rates": blank.rate_forms.initial,
        "terms": [_term_as_json(each) for each in blank.term_forms.initial],
    }


def _term_as_json(initial: dict[str, Any]) -> dict[str, Any]:
    values = {name.removeprefix(PREFIX): value for name, value in initial.items() if name.startswith(PREFIX)}
    return initial | {"values": to_jsonable_python(values)}


def edited(make: Callable[..., F], given: Mapping[str, Any]) -> F:
    """The editor's form with these changes, once it is valid. Else a 400 names each field, rate and term."""
    blank = make()
    known = content_of(blank)
    rates = given.get("rates", known["rates"])
    terms = given.get("terms", known["terms"])
    check_issuers([*rates, *terms], [issuer.code for issuer in blank.issuers])
    rows = _formset_data("rates", rates) | _formset_data("terms", list(map(_term_data, terms)))
    form = filled(make, {name: given[name] for name in given.keys() - {"rates", "terms"}}, **rows)
    if form.is_valid():
        return form
    parts = {"rates": form.rate_forms, "terms": form.term_forms}
    faults = {name: list(map(errors_of, part)) for name, part in parts.items() if not part.is_valid()}
    raise exceptions.ValidationError(errors_of(form) | faults)


def check_issuers(provisions: list[dict[str, Any]], codes: list[str]) -> None:
    """The editor of a tariff that has no issuing carriers lacks the field, and would pass one over."""
    for each in provisions:
        if each.get("issuer") and each["issuer"] not in codes:
            raise exceptions.ValidationError({"issuer": [f"There is no issuing carrier “{each['issuer']}”."]})


def _term_data(term: dict[str, Any]) -> dict[str, Any]:
    typed = term_kinds()[term["kind"]].model_validate(term["values"])
    initial = {PREFIX + name: value for name, value in typed.model_dump().items()}
    return posted(TermForm(initial=term | initial, issuers=[])) | {"issuer": term.get("issuer", "")}


def _formset_data(prefix: str, rows: list[dict[str, Any]]) -> dict[str, Any]:
    counts = {f"{prefix}-TOTAL_FORMS": len(rows), f"{prefix}-INITIAL_FORMS": len(rows)}
    return counts | {
        f"{prefix}-{at}-{name}": value for at, row in enumerate(rows) for name, value in row.items()
    }
