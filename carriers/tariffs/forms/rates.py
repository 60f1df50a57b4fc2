"""Editing a sheet's rates, one by one or from a table."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from accesstariff.core.tables.reading import Row, read_grids, text_grid
from accesstariff.core.values.errors import Refusal
from accesstariff.core.web.forms import as_temporary_files
from carriers.tariffs.forms.provisions import ProvisionForm, ProvisionFormSet
from carriers.tariffs.models import Rate
from carriers.tariffs.tables.rate_rows import cell_text, rate_cell, rate_code

MOST_RATES = 200  # keeps a posted sheet under DATA_UPLOAD_MAX_NUMBER_FIELDS
PLAIN = ["code", "name", "qualifier", "kind", "unit", "applies", "is_uncertain", "note"]


class RateForm(ProvisionForm):
    amount = forms.CharField(max_length=204)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields |= forms.fields_for_model(Rate, PLAIN, widgets={"note": forms.Textarea({"rows": 1})})
        self.fields["applies"].validators += Rate._meta.get_field("applies").validators

    @staticmethod
    def initial_of(rate: Rate) -> dict[str, Any]:
        issuer = rate.issuer.code if rate.issuer else ""
        plain = {name: getattr(rate, name) for name in [*PLAIN, "section"]}
        return plain | {"amount": cell_text(rate), "issuer": issuer}

    def clean_code(self) -> str:
        return rate_code(self.cleaned_data["code"])

    def clean_amount(self) -> dict[str, Any]:
        try:
            return rate_cell(self.cleaned_data["amount"])
        except ValueError as error:
            raise ValidationError(str(error)) from None

    def rate(self) -> Rate:
        values = self.cleaned_data
        return Rate(**{name: values.get(name) for name in [*PLAIN, "section", "issuer"]}, **values["amount"])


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
        "and kind. Other columns: qualifier, unit, section, issuer, applies, uncertain, note.",
    )
    upload = forms.FileField(label="Or upload a CSV file or workbook", required=False)

    def rows(self) -> Sequence[Row]:
        """The rows of both. Raises a Refusal that names the place of a fault."""
        pasted = self.cleaned_data["pasted"]
        upload = self.cleaned_data["upload"]
        grids = [text_grid("rates", "The pasted table", pasted)] if pasted.strip() else []
        with as_temporary_files([upload] if upload else []) as paths:
            grids += [grid for path in paths for grid in read_grids(path)]
        rows = [row for grid in grids for row in grid.rows(["rate", "amount"])]
        if not rows and (upload or grids):
            raise Refusal(f"{upload or grids[0].source}: There is no row below the header.")
        return rows
