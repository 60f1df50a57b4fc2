import re
from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from unfold.admin import StackedInline
from unfold.widgets import UnfoldAdminSelectWidget, UnfoldAdminTextInputWidget

from accesstariff.core.db.history import reason_give
from accesstariff.core.links import link
from accesstariff.core.users import StaffRequest
from accesstariff.core.values.errors import Refusal
from accesstariff.core.web.forms import as_temporary_files
from accesstariff.core.web.list_parts import VisibleFilter
from accesstariff.core.web.screens import Inline, TrackedScreen, page
from billing.usage.models import AreaCode, Profile, Rule
from billing.usage.readers.fields import ESSENTIAL, TITLES
from billing.usage.selectors import preview
from billing.usage.selectors.readings import read_before_change
from billing.usage.selectors.totals import files_of
from billing.usage.services import profile_start
from carriers.directory.models import Carrier

USUAL = 12  # so many of the fields come first


class SampleForm(forms.Form):
    name = forms.CharField(max_length=60, help_text="Such as the switch's name.")
    carrier = forms.ModelChoiceField(Carrier.objects.all(), required=False, empty_label="Any carrier")
    sample = forms.FileField(
        label="A file from the switch",
        help_text="Nothing is imported. Its first lines are kept for the preview.",
    )


def _positions(text: str) -> None:
    found = re.fullmatch(r"([1-9]\d{0,3})(?:-([1-9]\d{0,3}))?", text, re.ASCII)
    if not found or int(found[2] or found[1]) < int(found[1]):
        raise forms.ValidationError("Give a position, or the first and the last, such as 15-24.")


class ProfileForm(forms.ModelForm):
    """Has a field `column_X` for each field X of a call."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        choices = [("", "Not in the file"), *preview.sample_columns(self.instance)]
        for field, title in TITLES.items():
            options: dict[str, Any] = {"label": title, "required": field in ESSENTIAL}
            self.initial[f"column_{field}"] = self.instance.columns.get(field, "")
            self.fields[f"column_{field}"] = (
                forms.CharField(validators=[_positions], widget=UnfoldAdminTextInputWidget, **options)
                if self.instance.shape == Profile.Shape.FIXED
                else forms.ChoiceField(choices=choices, widget=UnfoldAdminSelectWidget, **options)
            )

    def clean(self) -> None:
        super().clean()
        places = {field: self.cleaned_data.get(f"column_{field}") for field in TITLES}
        self.instance.columns = {field: place for field, place in places.items() if place}


ProfileForm.declared_fields.update({f"column_{field}": forms.CharField() for field in TITLES})


class RuleInline(Inline):
    """Whoever may change a profile may change its rules."""

    model = Rule
    template = StackedInline.template
    fields = [
        ("field", "test", "values"),
        ("and_field", "and_test", "and_values"),
        ("cic", "ocn", "office"),
        ("direction", "route", "mark"),
        "exclude",
    ]


def _in_threes(fields: list[str]) -> list[tuple[str, ...]]:
    return [tuple(f"column_{field}" for field in fields[at : at + 3]) for at in range(0, len(fields), 3)]


@admin.register(Profile)
class ProfileAdmin(TrackedScreen):
    form = ProfileForm
    inlines = [RuleInline]
    compressed_fields = False
    change_form_before_template = "usage/preview.html"
    list_display = ["name", "shape", "carrier", "file_pattern"]
    list_filter = ["shape", ("carrier", VisibleFilter)]
    list_select_related = ["carrier"]
    search_fields = ["name", "file_pattern"]

    def get_fieldsets(self, request: StaffRequest, obj: Any = None) -> Any:
        general = [("name", "carrier", "file_pattern"), ("times", "time_zone", "length_unit")]
        if not self.has_change_permission(request, obj):
            return [(None, {"fields": [*general, "columns"]})]
        return [
            (None, {"fields": general}),
            ("Where each field is", {"fields": _in_threes(list(TITLES)[:USUAL])}),
            ("Other fields", {"fields": _in_threes(list(TITLES)[USUAL:]), "classes": ["collapse"]}),
        ]

    def get_readonly_fields(self, request: StaffRequest, obj: Any = None) -> list[str]:
        return [] if self.has_change_permission(request, obj) else ["columns"]

    def formfield_for_foreignkey(self, db_field: Any, request: Any, **kwargs: Any) -> Any:
        required = request.user.carrier_limit is not None
        return super().formfield_for_foreignkey(db_field, request, required=required, **kwargs)

    def render_change_form(self, request: StaffRequest, context: Any, *args: Any, **kwargs: Any) -> Any:
        profile = self.get_queryset(request).get(pk=context["original"].pk)  # without a rejected edit
        try:
            context["preview"] = {
                "columns": preview.COLUMNS,
                "rows": preview.sample_rows(profile, request.user),
            }
        except Refusal as refusal:
            context["preview"] = {"refusal": str(refusal)}
        context["outdated"] = read_before_change(profile).filter(pk__in=files_of(request.user)).count()
        return super().render_change_form(request, context, *args, **kwargs)

    def response_post_save_change(self, request: StaffRequest, obj: Profile) -> HttpResponse:
        return redirect(obj)  # to the new preview

    def buttons(self, request: StaffRequest, record: Any = None) -> list[tuple[str, str]]:
        buttons = super().buttons(request, record)
        if record and self.may(request, "usage.add_callfile"):
            buttons.append(
                ("Import calls with this profile", link("usage_callfile_upload", profile=record.pk))
            )
        return buttons

    @page("add/", "add")
    def add(self, request: Any) -> HttpResponseBase:
        def act(form: Any) -> HttpResponseBase:
            name = form.cleaned_data["name"]
            carrier = form.cleaned_data["carrier"]
            if carrier is None and request.user.carrier_limit is not None:
                raise Refusal("Choose one of your carriers.")
            reason_give(request, "Started from a sample file")
            with as_temporary_files([form.cleaned_data["sample"]]) as [sample]:
                return redirect(profile_start(name=name, sample=sample, carrier=carrier))

        lead = (
            "Asterisk, FreeSWITCH and EMI category 11 files are recognized. For any other layout, "
            "you choose the columns on the next page."
        )
        return self.form_page(
            request, SampleForm, act, title="New import profile", submit="Continue", lead=lead
        )


@admin.register(AreaCode)
class AreaCodeAdmin(TrackedScreen):
    list_display = ["code", "place"]
    list_filter = ["place"]
    search_fields = ["code", "place"]
    list_before_template = "usage/area_codes.html"
