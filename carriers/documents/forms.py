from typing import Any

from django import forms

from accesstariff.core.web.forms import DateField
from carriers.documents.models import DraftSheet
from carriers.documents.selectors.placement import place, revisions_by_number
from carriers.tariffs.forms.rates import RateForm
from carriers.tariffs.forms.sheets import SheetForm, SheetNumberField
from carriers.tariffs.forms.terms import TermForm
from carriers.tariffs.models import SheetRevision, Tariff


class FileForm(forms.Form):
    upload = forms.FileField(label="File", help_text="A PDF, even a scan, or DOCX, Markdown or text.")


class UploadForm(FileForm):
    code = forms.CharField(
        label="Tariff code",
        widget=forms.TextInput({"list": "tariff-codes", "autocomplete": "off"}),
        help_text="Choose a tariff on record, or type a short code for a new one.",
    )


class ReviewForm(SheetForm):
    version = forms.IntegerField(widget=forms.HiddenInput)
    number = SheetNumberField()
    issued_date = DateField(label="Issued", required=False)
    effective_date = DateField(label="Effective", required=False)
    field_order = ["number", "level", "transmittal", "issued_date", "effective_date", "is_date_assumed"]

    class Meta(SheetForm.Meta):
        fields = ["level", "transmittal", "is_date_assumed", "title", "text"]
        labels = {"level": "Revision"}
        widgets = {"text": forms.Textarea({"rows": 16})}

    def __init__(self, *, sheet: DraftSheet, **kwargs: Any) -> None:
        kwargs["initial"] = forms.model_to_dict(sheet, list(self.base_fields))
        super().__init__(tariff=sheet.document.tariff, **kwargs)
        self.sheet = sheet
        if not self.is_bound:
            self.rate_forms.initial = [RateForm.initial_of(rate) for rate in sheet.rates]
            self.term_forms.initial = [TermForm.initial_of(term) for term in sheet.terms]

    def also_on_sheet(self) -> SheetRevision | None:
        return place(self.sheet, revisions_by_number(self.tariff)[self.sheet.number.lower()]).revision


class SplitForm(forms.Form):
    version = forms.IntegerField(widget=forms.HiddenInput)
    number = SheetNumberField(label="Number of the new sheet")
    line = forms.TypedChoiceField(label="It begins at", coerce=int, widget=forms.RadioSelect)

    def __init__(self, *, sheet: DraftSheet, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        lines = enumerate(sheet.text.split("\n"))
        self.fields["line"].choices = [(at, line[:120]) for at, line in lines if at and line.strip()]  # type: ignore[attr-defined]


class AcceptForm(forms.Form):
    assumed_date = DateField(
        label="Effective date of the sheets that show none", help_text="It is recorded as assumed."
    )

    def __init__(self, *, is_new: bool, has_undated: bool, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        if not has_undated:
            del self.fields["assumed_date"]
        if is_new:
            about = forms.fields_for_model(Tariff, ["name", "company", "state", "commission"])
            about["federal_name"] = forms.CharField(
                label="Its federal tariff",
                max_length=160,
                required=False,
                help_text="Such as “Tariff F.C.C. No. 1”. It is added, empty, to hold the interstate rates.",
            )
            self.fields = about | self.fields
