from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any

from django import forms
from django.utils.text import Truncator

from accesstariff.core.values import cells
from accesstariff.core.web.forms import DateField, FilesField
from carriers.directory.models import User
from carriers.filings.models import Filing, FilingProfile, NoticePeriod
from carriers.filings.selectors.catching_up import WITHDRAWAL
from carriers.filings.selectors.check_sheet import is_check_sheet
from carriers.filings.selectors.filings import latest_revisions
from carriers.filings.selectors.rate_table import RateChange
from carriers.filings.selectors.symbols import TEXT_MEANINGS, Mark
from carriers.tariffs.forms.rates import RateTableForm
from carriers.tariffs.forms.sheets import SheetForm, SheetNumberField
from carriers.tariffs.forms.tariffs import AsOfForm
from carriers.tariffs.models import Rate, Tariff
from carriers.tariffs.policies import own_tariffs
from carriers.tariffs.rules.terms.filing import SymbolTerms
from carriers.tariffs.selectors.merging import Clash, Side
from carriers.tariffs.selectors.reading import rates_in_force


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


class RateChoicesForm(forms.Form):
    """Confirms the changes that a table makes, and settles those that would undo someone's work."""

    seen = forms.CharField(widget=forms.HiddenInput)

    def __init__(self, *args: Any, changes: Sequence[RateChange], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for change in changes:
            if change.is_clash or change.is_undoing:
                self.fields[change.key] = forms.TypedChoiceField(
                    choices=[("no", "Keep it as it is now"), ("yes", "Use the table's")],
                    coerce=cells.yes_no,
                    widget=forms.RadioSelect,
                )


class ClashesForm(VersionForm):
    """Settles each part that a draft and the record have both changed."""

    seen = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(self, *args: Any, clashes: Sequence[Clash], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.clashes = clashes
        for clash in clashes:
            choices = [
                (Side.THEIRS.value, "Take the accepted version"),
                (Side.OURS.value, "Keep the draft's"),
            ]
            if clash.is_text and clash.key != WITHDRAWAL:
                choices.append(("reworded", "Use this wording"))
                self.fields[f"{clash.key}-wording"] = forms.CharField(
                    label="Wording that combines them",
                    required=False,
                    strip=False,
                    initial=clash.ours or clash.theirs,
                    widget=forms.Textarea({"rows": 3, "class": "growing"}),
                )
            self.fields[clash.key] = forms.ChoiceField(
                label="Which stands?", choices=choices, widget=forms.RadioSelect
            )

    def clean(self) -> None:
        self.choices: dict[str, Side | str] = {}
        for clash in self.clashes:
            choice = self.cleaned_data.get(clash.key)
            wording = "\n".join(self.cleaned_data.get(f"{clash.key}-wording", "").splitlines()).rstrip()
            if choice == "reworded" and not wording:
                self.add_error(clash.key, "Type the wording, or choose a version.")
            elif choice:
                self.choices[clash.key] = wording if choice == "reworded" else Side(choice)

    def sections(self) -> Iterator[tuple[Clash, list[forms.BoundField]]]:
        for clash in self.clashes:
            yield clash, [self[name] for name in (clash.key, f"{clash.key}-wording") if name in self.fields]


class ProcedureForm(forms.Form):
    """A commission's rules, as most state them. The procedure's own page has the rest."""

    name = forms.CharField(max_length=120, help_text="Such as “Oregon, fully regulated”.")
    citation = forms.CharField(max_length=200, help_text="The statute or rule. The cover letter cites it.")
    other = forms.IntegerField(label="Days of notice", min_value=0, max_value=999)
    SPECIAL = ("increase", "reduction", "new", "structure", "text", "correction")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for change in map(NoticePeriod.Change, self.SPECIAL):
            label = f"Days for {change.label.lower()}, if they differ"
            self.fields[change] = forms.IntegerField(label=label, min_value=0, max_value=999, required=False)

    @property
    def days(self) -> dict[str, int]:
        given = {change: self.cleaned_data[change] for change in ("other", *self.SPECIAL)}
        return {change: days for change, days in given.items() if days is not None}


class MirrorForm(forms.Form):
    rate = forms.TypedChoiceField()
    source = forms.ModelChoiceField(Tariff.objects.all(), label="Mirrors a rate of")
    source_code = forms.SlugField(
        label="Its code there", max_length=64, required=False, help_text="Empty if the code is the same."
    )

    def __init__(self, *args: Any, tariff: Tariff, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        rates = {
            str(rate.pk): rate
            for rate in rates_in_force(tariff, date.max)
            if rate.cell != Rate.Cell.REFERENCE
        }
        choices = [(pk, f"{rate.issuer or ''} {rate} ({rate.code})".strip()) for pk, rate in rates.items()]
        self.fields["rate"] = forms.TypedChoiceField(choices=[("", "—"), *choices], coerce=rates.get)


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


class PublicSearchForm(AsOfForm):
    q = forms.CharField(label="Words", max_length=200, required=False, widget=forms.SearchInput({"size": 36}))
    field_order = ["q"]
