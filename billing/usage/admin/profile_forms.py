import json
from typing import Any

from django import forms
from unfold.widgets import UnfoldAdminSelectWidget, UnfoldAdminTextInputWidget, UnfoldBooleanSwitchWidget

from billing.usage.models import Profile
from billing.usage.models.reference import place_fault
from billing.usage.readers.fields import TITLES
from billing.usage.selectors import preview
from carriers.directory.models import Carrier

Shape = Profile.Shape

LARGEST_EXPORT = 1_000_000  # bytes
TABLES = (Shape.HEADER, Shape.NUMBERED)


class NewSampleForm(forms.Form):
    sample = forms.FileField(
        label="A file from the switch",
        help_text="Nothing is imported. Its first lines are kept for the preview.",
    )


class SampleForm(NewSampleForm):
    name = forms.CharField(max_length=60, help_text="Such as the switch's name.")
    carrier = forms.ModelChoiceField(Carrier.objects.all(), required=False, empty_label="Any carrier")
    field_order = ["name", "carrier", "sample"]


class ExportedForm(forms.Form):
    exported = forms.FileField(label="An exported profile")
    name = forms.CharField(max_length=60, required=False, help_text="Leave it empty to keep its own.")
    carrier = forms.ModelChoiceField(Carrier.objects.all(), required=False, empty_label="Any carrier")

    def clean_exported(self) -> Any:
        try:
            return json.loads(self.cleaned_data["exported"].read(LARGEST_EXPORT))
        except (ValueError, RecursionError):
            raise forms.ValidationError("This is not an exported import profile.") from None


class ProfileForm(forms.ModelForm):
    """Has a field `column_X` for each field X of a call."""

    has_header = forms.BooleanField(
        label="The file has a header",
        required=False,
        widget=UnfoldBooleanSwitchWidget,
        help_text="A row of titles above the calls. The columns that you have chosen stay chosen.",
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        profile = self.instance
        self.initial["has_header"] = profile.shape == Shape.HEADER
        self._is_table = profile.shape in TABLES and bool(profile.sample)
        choices = dict([("", "Not in the file"), *preview.sample_columns(profile)])
        choices |= {place: place for place in profile.columns.values() if place not in choices}
        for field, title in TITLES.items():
            self.initial[f"column_{field}"] = profile.columns.get(field, "")
            options: dict[str, Any] = {"label": title, "required": False}
            self.fields[f"column_{field}"] = (
                forms.ChoiceField(choices=choices.items(), widget=UnfoldAdminSelectWidget, **options)
                if self._is_table
                else forms.CharField(widget=UnfoldAdminTextInputWidget({"list": "paths"}), **options)
            )

    def clean(self) -> None:
        super().clean()
        profile = self.instance
        places = {field: place for field in TITLES if (place := self.cleaned_data.get(f"column_{field}"))}
        for field, place in list(places.items()):
            if fault := place_fault(profile.shape, place):
                self.add_error(f"column_{field}", fault)
                del places[field]
        profile.columns = places
        if self._is_table and "has_header" in self.changed_data:
            self._turn_header(places)
            return
        for field in profile.missing_fields:
            if f"column_{field}" not in self.errors:
                ends = " Or give both the answer and the release." if field == "seconds" else ""
                self.add_error(f"column_{field}", f"This field is required.{ends}")

    def _turn_header(self, places: dict[str, str]) -> None:
        """The same columns, by their numbers in place of their titles, or the other way."""
        profile = self.instance
        titles = {str(at): title for at, title in enumerate(preview.sample_header(profile), 1) if title}
        if profile.shape == Shape.HEADER:
            renamed = {title: at for at, title in reversed(titles.items())}
            profile.shape = Shape.NUMBERED
        else:
            renamed = titles
            profile.shape = Shape.HEADER
        profile.columns = {field: renamed[place] for field, place in places.items() if place in renamed}


ProfileForm.declared_fields.update({f"column_{field}": forms.CharField() for field in TITLES})
