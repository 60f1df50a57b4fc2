"""The forms that replace a reading or back a file out, each with its preview."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import HttpResponseBase
from django.shortcuts import redirect

from accesstariff.core.db.mending import Preview
from accesstariff.core.models import Job
from accesstariff.core.users import StaffRequest
from accesstariff.core.values.errors import Refusal
from accesstariff.core.web.screens import Screen
from billing.usage.models import CallFile, Profile
from billing.usage.selectors.totals import minutes
from billing.usage.services.replacing import Replaced, Replacement, replacement_preview

TEMPLATE = "usage/mend.html"


class ReasonForm(forms.Form):
    reason = forms.CharField(max_length=200, help_text="It is kept on record.")


class LayoutForm(ReasonForm):
    profile = forms.ModelChoiceField(
        Profile.objects.all(), required=False, label="Layout", empty_label="The standard columns"
    )
    field_order = ["profile", "reason"]


class _FileChoices(forms.ModelMultipleChoiceField):
    def label_from_instance(self, file: CallFile) -> str:
        return f"{file}, imported on {file.imported_on}"


class FilesForm(ReasonForm):
    chosen = _FileChoices(CallFile.objects.none(), label="Files", widget=forms.CheckboxSelectMultiple)
    field_order = ["chosen", "reason"]

    def __init__(self, offered: QuerySet[CallFile], **options: Any) -> None:
        super().__init__(**options)
        self.fields["chosen"].queryset = offered  # type: ignore[attr-defined]


def replace_page(
    screen: Screen,
    request: StaffRequest,
    form_class: Callable[..., forms.Form],
    wanted: Callable[[forms.Form], Replacement],
    start: Callable[..., Job],
    *,
    title: str,
    initial: dict[str, Any] | None = None,
    **context: Any,
) -> HttpResponseBase:
    """Ask for the reason, show both readings, and `start` the job when the user agrees to them."""
    if not screen.may(request, "usage.add_callfile"):
        raise Refusal("To replace a reading you must also be allowed to import calls.")

    def act(form: forms.Form) -> HttpResponseBase:
        replacement = wanted(form)
        replaced = replacement_preview(replacement, user=request.user)
        # The form can be changed on the page of its preview, so the choice is a part of what was seen.
        seen = f"{replaced.preview.fingerprint} {replaced.after.counts} {replaced.after.milliseconds}"
        if request.POST.get("previewed") == seen:
            agreed = {"reason": form.cleaned_data["reason"], "previewed": replaced.preview.fingerprint}
            return redirect(start(replacement, user=request.user, **agreed))
        shown = {"replaced": replaced, "readings": _readings(replaced), "submit": "Replace the first reading"}
        return preview_page(screen, request, form, replaced.preview, seen, title, **shown)

    return screen.form_page(
        request, form_class, act, title=title, submit="Preview", template=TEMPLATE, initial=initial, **context
    )


def agreement_page(
    screen: Screen,
    request: StaffRequest,
    preview_of: Callable[[], Preview],
    start: Callable[..., Job],
    *,
    title: str,
    submit: str,
    lead: str,
) -> HttpResponseBase:
    """Ask for the reason, show any effect on issued bills, and `start` the job when the user agrees to it."""

    def act(form: forms.Form) -> HttpResponseBase:
        preview = preview_of()
        seen = preview.fingerprint
        if preview and request.POST.get("previewed") != seen:
            return preview_page(screen, request, form, preview, seen, title, submit=submit)
        return redirect(start(title, user=request.user, reason=form.cleaned_data["reason"], previewed=seen))

    return screen.form_page(request, ReasonForm, act, title=title, submit=submit, lead=lead)


def preview_page(
    screen: Screen,
    request: StaffRequest,
    form: forms.Form,
    preview: Preview,
    seen: str,
    title: str,
    **context: Any,
) -> HttpResponseBase:
    context |= {"form": form, "preview": preview, "seen": seen, "has_moved": "previewed" in request.POST}
    return screen.render(request, TEMPLATE, title, **context)


def _readings(replaced: Replaced) -> list[dict[str, Any]]:
    readings = {"First reading": replaced.before, "New reading": replaced.after}
    return [
        {"name": name, "counts": reading.counts, "minutes": minutes(reading.milliseconds)}
        for name, reading in readings.items()
    ]
