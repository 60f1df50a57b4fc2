"""Finding a call, setting it aside, and bringing it back."""

import re
from functools import partial
from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.utils.html import format_html
from unfold.decorators import display

from accesstariff.core.db.records import visible
from accesstariff.core.jobs import job_start
from accesstariff.core.links import link
from accesstariff.core.users import StaffRequest
from accesstariff.core.values.errors import Refusal
from accesstariff.core.values.periods import DAY, Period
from accesstariff.core.web.forms import DateField, limit_choices
from accesstariff.core.web.list_parts import VisibleFilter
from accesstariff.core.web.screens import ReadOnlyScreen, page
from billing.usage import tasks
from billing.usage.admin.replacing import agreement_page
from billing.usage.models import CallFile, StruckCall
from billing.usage.selectors.finding import accepted_call, call_in_words, longest_calls
from billing.usage.services import bring_back_preview, set_aside_preview
from carriers.accounts.models import Account

SHOWN = 50
LONGEST_SEARCH = 370  # days


class FindForm(forms.Form):
    account = forms.ModelChoiceField(Account.objects.select_related("customer"))
    first = DateField(label="From")
    last = DateField(label="Through")
    number = forms.CharField(label="From or to the number", max_length=30, required=False)
    minute = forms.TimeField(label="Starting at", required=False, widget=forms.TimeInput({"type": "time"}))

    def clean_number(self) -> int | None:
        typed = self.cleaned_data["number"]
        digits = re.sub(r"[\s().-]", "", typed)
        if abroad := re.fullmatch(r"(?:\+|011)([2-9][0-9]{6,14})", digits):
            return -int(abroad[1])
        if typed and not re.fullmatch(r"\+?[0-9]{1,18}", digits):
            raise forms.ValidationError("Give the number's digits.")
        return int(re.sub(r"^\+?1(?=\d{10}$)", "", digits)) if typed else None

    def clean(self) -> None:
        first = self.cleaned_data.get("first")
        last = self.cleaned_data.get("last")
        if first and last and not 0 <= (last - first).days < LONGEST_SEARCH:
            self.add_error("last", "Give a day in the year from the first one.")


@admin.register(StruckCall)
class StruckCallAdmin(ReadOnlyScreen):
    list_display = ["call", "account", "office", "reason", "status", "reason_back", "undo"]
    list_display_links = None
    list_filter = [("office", VisibleFilter), "day"]
    list_select_related = ["office", "account__customer"]
    search_fields = ["reason", "reason_back", "account__number"]

    @admin.display(ordering="day")
    def call(self, call: StruckCall) -> str:
        return call_in_words(call.record)

    @display(ordering="brought_back_at", label={"set aside": "warning", "brought back": "success"})
    def status(self, call: StruckCall) -> str:
        return "brought back" if call.brought_back_at else "set aside"

    @admin.display(description="Action")
    def undo(self, call: StruckCall) -> str:
        address = link(self.url_name("bring_back"), call.pk)
        return (
            "" if call.brought_back_at else format_html('<a class="button" href="{}">Bring back</a>', address)
        )

    def get_list_display(self, request: Any) -> list[str]:
        return self.list_display if self.may(request, "add") else self.list_display[:-1]

    @page("<int:pk>/change/")
    def change(self, request: StaffRequest, call: StruckCall) -> HttpResponseBase:
        return redirect(link(self.url_name("changelist"), pk=call.pk))

    @page("find/", button="Find a call")
    def find(self, request: StaffRequest) -> HttpResponseBase:
        form = FindForm(request.GET or None)
        limit_choices(form, request.user)
        calls = None
        if form.is_valid():
            asked = form.cleaned_data
            days = Period(asked["first"], asked["last"] + DAY)
            calls = longest_calls(asked["account"], days, SHOWN, asked["number"], asked["minute"])
        return self.render(
            request,
            "usage/find.html",
            "Find a call",
            form=form,
            calls=calls,
            may_strike=self.may(request, "add"),
        )

    @page("files/<int:file_id>/rows/<int:row>/", "add")
    def strike(self, request: StaffRequest, file_id: int, row: int) -> HttpResponseBase:
        file = get_object_or_404(visible(CallFile.objects.all(), request.user), pk=file_id)
        call = accepted_call(file, row)
        return agreement_page(
            self,
            request,
            partial(set_aside_preview, file=file, row=row, user=request.user),
            partial(job_start, tasks.set_call_aside, file_id=file.pk, row=row),
            title="Set a call aside",
            submit="Set aside",
            lead=f"{call}. Until you bring it back it is not billed, even if it comes in another file.",
        )

    @page("<int:pk>/bring-back/", "add")
    def bring_back(self, request: StaffRequest, call: StruckCall) -> HttpResponseBase:
        if call.brought_back_at:
            raise Refusal("This call has been brought back already.")
        return agreement_page(
            self,
            request,
            partial(bring_back_preview, call=call, user=request.user),
            partial(job_start, tasks.bring_call_back, call_id=call.pk),
            title="Bring a call back",
            submit="Bring back",
            lead=f"{call_in_words(call.record)}. It was set aside because: {call.reason}",
        )
