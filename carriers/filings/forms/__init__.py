from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils.text import Truncator

from accesstariff.core.web.forms import DateField, FilesField
from carriers.directory.models import User
from carriers.filings.models import Filing, FilingProfile
from carriers.filings.selectors.check_sheet import is_check_sheet
from carriers.filings.selectors.filings import latest_revisions
from carriers.filings.selectors.symbols import TEXT_MEANINGS, Mark
from carriers.tariffs.forms.rates import RateTableForm
from carriers.tariffs.forms.sheets import SheetForm, SheetNumberField
from carriers.tariffs.models import Tariff
from carriers.tariffs.policies import own_tariffs
from carriers.tariffs.rules.terms.filing import SymbolTerms


class VersionForm(forms.Form):
    """Carries the version of the filing that the user was looking at."""

    version = forms.IntegerField(widget=forms.HiddenInput)


def _filing_fields(*names: str) -> dict[str, forms.Field]:
    return forms.fields_for_model(
        Filing,
        names,
        widgets={name: forms.Textarea({"rows": 3}) for name in ("reason", "address", "short_notice")},
        field_classes={"issued_date": DateField, "effective_date": DateField},
    )


class TariffChoiceForm(forms.Form):
    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["tariff"] = forms.ModelChoiceField(own_tariffs(user).filter(is_referenced=False))


class FilingForm(forms.Form):
    def __init__(self, *args: Any, tariff: Tariff, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields |= _filing_fields(
            "number",
            "issuer",
            "issued_date",
            "effective_date",
            "reason",
            "officer",
            "address",
            "is_correction",
            "short_notice",
        )
        if issuers := tariff.issuers.all():
            self.fields["issuer"] = forms.ModelChoiceField(
                issuers, label="On behalf of", empty_label="All issuing carriers", required=False
            )
        else:
            del self.fields["issuer"]


class FilingDetailsForm(VersionForm, FilingForm):
    pass


class NewTariffForm(forms.Form):
    source = forms.ModelChoiceField(
        Tariff.objects.filter(is_referenced=False), label="Start from", empty_label="Nothing", required=False
    )
    TARIFF_FIELDS = ("code", "name", "company", "is_interstate", "state", "commission", "sheet_word")

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields |= forms.fields_for_model(Tariff, [*self.TARIFF_FIELDS, "carriers"])
        self.fields["carriers"].required = user.carrier_limit is not None
        self.fields |= _filing_fields("number", "issued_date", "effective_date", "reason")


class ProfileForm(forms.ModelForm):
    class Meta:
        model = FilingProfile
        fields = [
            "procedure",
            "regulation",
            "benchmark",
            "check_sheet_number",
            "addressee",
            "needs_second_person",
            "is_published",
        ]
        widgets = {"addressee": forms.Textarea({"rows": 3})}


class DraftForm(SheetForm):
    seen = forms.CharField(widget=forms.HiddenInput)


class InsertForm(DraftForm):
    number = SheetNumberField()
    field_order = ["number"]


class SheetChoiceForm(forms.Form):
    def __init__(self, *args: Any, filing: Filing, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        revisions = [revision for revision in latest_revisions(filing) if not is_check_sheet(revision)]
        choices = [(each.sheet.number, f"{each.sheet}: {each.title[:70]}") for each in revisions]
        self.fields["number"] = forms.ChoiceField(label=filing.tariff.sheet_word, choices=choices)


class RatesForm(RateTableForm):
    pass


class AdoptionForm(forms.Form):
    company = forms.CharField(label="Adopting company, or new name", max_length=160)
    since = DateField(label="Operating since")
    number = SheetNumberField(label="Number of the notice's sheet", initial="Title 1")


class SymbolsForm(VersionForm):
    def __init__(self, *args: Any, marks: Sequence[Mark], symbols: SymbolTerms, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        choices = [
            (meaning, symbols.explained(meaning)) for meaning in TEXT_MEANINGS if getattr(symbols, meaning)
        ]
        for mark in marks:
            if mark.is_text and getattr(symbols, mark.meaning):
                label = Truncator(str(mark.subject)).chars(110)
                self.fields[mark.key] = forms.ChoiceField(choices=choices, initial=mark.meaning, label=label)


class StepForm(VersionForm):
    """`asks` gives the label of each field that the step needs."""

    day = DateField()
    effective_date = DateField()
    is_date_ordered = forms.BooleanField(
        required=False,
        help_text="Needed only for a date inside a suspension or the notice period, or for a future date "
        "later than the one filed.",
    )
    uploads = FilesField(required=False)
    note = forms.CharField(max_length=2000, widget=forms.Textarea({"rows": 3}))

    def __init__(self, *args: Any, asks: dict[str, str], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["note"].required = "note" in asks
        self.fields = {name: self.fields[name] for name in self.fields if name in ("version", "note", *asks)}
        for name, label in asks.items():
            self.fields[name].label = label
