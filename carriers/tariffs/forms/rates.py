"""Editing a sheet's rates, one by one or from a table."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.text import slugify

from accesstariff.core.tables.reading import Row, notes_of, read_grids, text_grid
from accesstariff.core.values.errors import Refusal
from accesstariff.core.web.forms import DateField, as_temporary_files
from carriers.tariffs.forms.provisions import ProvisionForm, ProvisionFormSet
from carriers.tariffs.models import Rate
from carriers.tariffs.readers.rate_rows import cell_text, rate_cell, rate_code
from carriers.tariffs.rules.applicability import (
    GROUPS,
    GROUPS_FOR_CALLS,
    GROUPS_FOR_ORDERS,
    parse_applicability,
)
from carriers.tariffs.rules.faults import own_faults

# The editor's first question of a rate. Each answer sets its kind, its unit and the words that it must have.
WAYS_TO_CHARGE = [
    ("For each minute", "usage", "minute", "minutes"),
    ("For each 100 minutes", "usage", "100 minutes", "minutes per-100"),
    ("For each 1,000 minutes", "usage", "1,000 minutes", "minutes per-1000"),
    ("For each minute and mile", "usage", "minute-mile", "minutes per-mile"),
    ("For each answered call", "usage", "call", "calls"),
    ("For each attempt, answered or not", "usage", "attempt", "attempts"),
    ("For each toll-free query", "usage", "query", "queries"),
    ("For each vertical-feature query", "usage", "query", "vertical-queries"),
    ("For each portability query", "usage", "query", "lnp-queries"),
    ("By use, billed by hand", "usage", "", "by-hand"),
    ("Monthly, for a port or a trunk", "monthly", "", ""),
    ("Monthly, for special access", "monthly", "", "special-access"),
    ("Monthly, on a count that is loaded", "monthly", "line", "counted"),
    ("Monthly, a sum shared by minutes", "monthly", "month", "shared"),
    ("Once, such as an installation", "nonrecurring", "", ""),
    ("For labor", "labor", "half hour", ""),
    ("A percentage, such as a late charge", "percent", "", ""),
]
MOST_RATES = 200  # keeps a posted sheet under DATA_UPLOAD_MAX_NUMBER_FIELDS
PLAIN = ["code", "name", "qualifier", "usoc", "kind", "unit", "applies", "is_uncertain", "note"]


class ChargingChoices:
    """What the page of a form needs, to let an analyst choose how a rate is charged."""

    applicability = GROUPS
    groups_for_calls = GROUPS_FOR_CALLS
    groups_for_orders = GROUPS_FOR_ORDERS
    ways_to_charge = WAYS_TO_CHARGE


class RateForm(ProvisionForm):
    amount = forms.CharField(max_length=204)

    def __init__(self, *args: Any, stored: Sequence[Rate] = (), **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.on_record = {
            (each.code, each.kind, each.unit, parse_applicability(each.applies)) for each in stored
        }
        self.fields |= forms.fields_for_model(Rate, PLAIN, widgets={"note": forms.Textarea({"rows": 1})})
        self.fields["applies"].validators += Rate._meta.get_field("applies").validators
        self.fields["code"].required = False
        self.fields["code"].widget.attrs["placeholder"] = "Made from the name"

    @staticmethod
    def initial_of(rate: Rate) -> dict[str, Any]:
        issuer = rate.issuer.code if rate.issuer else ""
        plain = {name: getattr(rate, name) for name in [*PLAIN, "section"]}
        return plain | {"amount": cell_text(rate), "issuer": issuer}

    def clean_code(self) -> str:
        return rate_code(self.cleaned_data["code"])

    def clean(self) -> None:
        given = self.cleaned_data
        if self.errors:
            return
        given["code"] = given["code"] or slugify(f"{given['name']} {given['qualifier']}")[:64].strip("-")
        if not given["code"]:
            self.add_error("code", "Give a code of letters and digits.")
            return
        # A fault that is already on record does not stop a mend of something else.
        rate = self.rate().stated_on("")
        if (rate.code, rate.kind, rate.unit, rate.applies) not in self.on_record:
            for fault in own_faults(rate):
                self.add_error(fault.field, fault.cause)

    def clean_amount(self) -> dict[str, Any]:
        text = self.cleaned_data["amount"]
        # A figure for each day is kept as a fraction, so there the sign would mislead.
        if self["kind"].value() == Rate.Kind.PERCENT and "day" not in (self["unit"].value() or "").lower():
            text = text.removesuffix("%").strip()
        try:
            return rate_cell(text)
        except ValueError as error:
            raise ValidationError(str(error)) from None

    def rate(self) -> Rate:
        values = self.cleaned_data
        return Rate(**{name: values.get(name) for name in [*PLAIN, "section", "issuer"]}, **values["amount"])


class ConcurredRateForm(ChargingChoices, RateForm):
    """One rate of a tariff that the company concurs in."""

    effective = DateField(help_text="Giving a date that is already on record corrects that entry.")
    source = forms.CharField(max_length=300, help_text="Where you read it, such as a page and its revision.")


RateFormSet = forms.formset_factory(
    RateForm, ProvisionFormSet, extra=0, can_delete=True, max_num=MOST_RATES, validate_max=True
)


class RateTableForm(forms.Form):
    """A rate table, pasted or uploaded."""

    pasted = forms.CharField(
        label="Paste a table",
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 5, "placeholder": "rate\tamount\nlocal-switching\t0.0125"}),
        help_text="To change prices, give the columns rate (its code) and amount. A new rate also needs name "
        "and kind. Other columns: qualifier, unit, section, issuer, applies, usoc, uncertain, note.",
    )
    upload = forms.FileField(label="Or upload a CSV file or workbook", required=False)

    passed_over: Sequence[str] = ()  # what `rows` found hidden in a workbook

    def rows(self) -> Sequence[Row]:
        """The rows of both. Raises a Refusal that names the place of a fault."""
        pasted = self.cleaned_data["pasted"]
        upload = self.cleaned_data["upload"]
        grids = [text_grid("rates", "The pasted table", pasted)] if pasted.strip() else []
        with as_temporary_files([upload] if upload else []) as paths:
            grids += [grid for path in paths for grid in read_grids(path)]
        self.passed_over = notes_of(grids)
        rows = [row for grid in grids for row in grid.rows(["rate", "amount"])]
        if not rows and (upload or grids):
            raise Refusal(f"{upload or grids[0].source}: There is no row below the header.")
        return rows
