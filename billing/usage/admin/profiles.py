import json
from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from unfold.admin import StackedInline

from accesstariff.core.db.history import reason_give
from accesstariff.core.links import link
from accesstariff.core.output.downloads import download
from accesstariff.core.users import StaffRequest
from accesstariff.core.values.errors import Refusal
from accesstariff.core.web.forms import as_temporary_files
from accesstariff.core.web.list_parts import VisibleFilter
from accesstariff.core.web.screens import Inline, TrackedScreen, page
from billing.usage.admin.profile_forms import TABLES, ExportedForm, NewSampleForm, ProfileForm, SampleForm
from billing.usage.models import AreaCode, Profile, Rule
from billing.usage.readers.fields import TITLES
from billing.usage.selectors import preview
from billing.usage.selectors.readings import read_before_change
from billing.usage.selectors.totals import files_of
from billing.usage.services import profile_start
from billing.usage.services.profiles import profile_export, profile_import, profile_resample
from carriers.directory.models import Carrier

USUAL = 15  # so many of the fields come first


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
        general: list[Any] = [
            ("name", "carrier", "file_pattern"),
            ("times", "time_pattern", "time_zone"),
            ("length_unit", "blank_is_unanswered", "prefixes"),
        ]
        if obj and obj.shape == Profile.Shape.XML:
            general.append("record_element")
        if not self.has_change_permission(request, obj):
            return [(None, {"fields": [*general, "columns"]})]
        if obj and obj.shape in TABLES and obj.sample:
            general.append("has_header")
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
        context["stored"] = profile
        context["absent"] = preview.absent_paths(profile)
        context["paths"] = preview.sample_columns(profile) if profile.shape in Profile.TREES else []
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
            carrier = _carrier(request, form)
            reason_give(request, "Started from a sample file")
            with as_temporary_files([form.cleaned_data["sample"]]) as [sample]:
                return redirect(profile_start(name=name, sample=sample, carrier=carrier))

        lead = (
            "Files from Asterisk, BroadWorks, FreeSWITCH, Kamailio, Metaswitch and Sansay are recognized, "
            "and EMI category 11. For any other table, XML or JSON Lines, you choose the fields next."
        )
        return self.form_page(
            request, SampleForm, act, title="New import profile", submit="Continue", lead=lead
        )

    @page("import/", "add", button="Import a profile")
    def upload(self, request: StaffRequest) -> HttpResponseBase:
        def act(form: Any) -> HttpResponseBase:
            reason_give(request, "Imported")
            given = form.cleaned_data | {"carrier": _carrier(request, form)}
            return redirect(profile_import(**given, user=request.user))

        lead = "It is added with its rules. The offices that they name must be here already."
        return self.form_page(
            request, ExportedForm, act, title="Import a profile", submit="Import", lead=lead
        )

    @page("<int:pk>/profile.json", button="Export")
    def download(self, request: StaffRequest, profile: Profile) -> HttpResponseBase:
        content = json.dumps(profile_export(profile), indent=2).encode()
        return download(f"{profile}.json", content, "application/json")

    @page("<int:pk>/sample/", "change", button="New sample")
    def resample(self, request: StaffRequest, profile: Profile) -> HttpResponseBase:
        def act(form: Any) -> HttpResponseBase:
            reason_give(request, "Took a new sample")
            with as_temporary_files([form.cleaned_data["sample"]]) as [sample]:
                profile_resample(profile=profile, sample=sample)
            return redirect(profile)

        return self.form_page(
            request, NewSampleForm, act, title=f"New sample for {profile}", submit="Preview"
        )


def _carrier(request: StaffRequest, form: forms.Form) -> Carrier | None:
    if form.cleaned_data["carrier"] is None and request.user.carrier_limit is not None:
        raise Refusal("Choose one of your carriers.")
    return form.cleaned_data["carrier"]


@admin.register(AreaCode)
class AreaCodeAdmin(TrackedScreen):
    list_display = ["code", "place"]
    list_filter = ["place"]
    search_fields = ["code", "place"]
    list_before_template = "usage/area_codes.html"
