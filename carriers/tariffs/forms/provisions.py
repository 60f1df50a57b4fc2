"""What the editors of rates and of terms have in common."""

from collections.abc import Sequence
from typing import Any

from django import forms

from carriers.tariffs.models import Issuer


class ProvisionForm(forms.Form):
    section = forms.CharField(max_length=60, required=False)

    def __init__(self, *args: Any, issuers: Sequence[Issuer], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if issuers:
            by_code = {issuer.code: issuer for issuer in issuers}
            self.fields["issuer"] = forms.TypedChoiceField(
                label="Issuing carrier",
                choices=[("", "All"), *((issuer.code, issuer.name) for issuer in issuers)],
                coerce=by_code.get,
                empty_value=None,
                required=False,
            )


class ProvisionFormSet(forms.BaseFormSet):
    def add_fields(self, form: forms.BaseForm, index: int | None) -> None:
        super().add_fields(form, index)
        form.fields["DELETE"].label = "Remove"

    def kept(self) -> list[Any]:
        """The valid forms that are neither blank nor removed."""
        return [form for form in self if form.cleaned_data and not form.cleaned_data.get("DELETE")]
