"""What every calculator asks first."""

from django import forms

from carriers.tariffs.models import Issuer, Tariff
from carriers.tariffs.rules.book import RateBook
from carriers.tariffs.selectors.books import rate_book


def _issuers() -> list[tuple[str, str]]:
    names = dict(Issuer.objects.values_list("code", "name"))  # Tariffs may share a code.
    return [("", "Any"), *names.items()]


class TariffForm(forms.Form):
    tariff = forms.ModelChoiceField(
        Tariff.objects.filter(is_referenced=False),
        to_field_name="code",
        error_messages={"invalid_choice": "There is no tariff “%(value)s”. Install it with add_tariff."},
    )
    issuer = forms.ChoiceField(
        label="Issuing carrier", choices=_issuers, required=False, help_text="For a shared tariff."
    )

    def clean_issuer(self) -> str:
        tariff = self.cleaned_data.get("tariff")
        issuer = self.cleaned_data["issuer"]
        if tariff and issuer and not tariff.issuers.filter(code=issuer).exists():
            raise forms.ValidationError(f"“{issuer}” is not an issuing carrier of {tariff.code}.")
        return issuer

    def book(self) -> RateBook:
        return rate_book(self.cleaned_data["tariff"], self.cleaned_data["issuer"])
