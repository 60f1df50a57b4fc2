from typing import Any

from django import forms

from accesstariff.core.fields import PlainDecimalField
from accesstariff.core.forms import DateField
from carriers.tariffs.models import Tariff
from carriers.tariffs.selectors import referring_rates


class DayForm(forms.Form):
    """The date as of which a tariff is read, and whose rates are shown."""

    on = DateField(label="As of", required=False)

    def __init__(self, data: Any, tariff: Tariff) -> None:
        super().__init__(data)
        if issuers := list(tariff.issuers.values_list("code", "name")):
            self.fields["issuer"] = forms.ChoiceField(
                label="Issuing carrier", choices=[("", "All"), *issuers], required=False
            )


class ReferencedRateForm(forms.Form):
    code = forms.ChoiceField()
    amount = PlainDecimalField(
        min_value=0, max_digits=24, decimal_places=12, help_text="In dollars, with the digits as printed."
    )
    effective = DateField(help_text="Giving a date that is already on record corrects its amount.")
    source = forms.CharField(max_length=300, help_text="Where you read it, such as a page and its revision.")

    def __init__(self, *args: Any, tariff: Tariff, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        rates = sorted(referring_rates(tariff).items())
        self.fields["code"] = forms.ChoiceField(
            label="Rate", choices=[("", "—"), *((code, f"{code}: {rate}") for code, rate in rates)]
        )
