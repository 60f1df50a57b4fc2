"""Finding a call, setting it aside, and bringing it back."""

import re
from functools import partial
from typing import Any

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
from accesstariff.core.web import search
from accesstariff.core.web.forms import limit_choices
from accesstariff.core.web.list_parts import VisibleFilter
from accesstariff.core.web.screens import ReadOnlyScreen, page
from accesstariff.core.web.search import Finder, Found, Hit
from billing.usage import tasks
from billing.usage.admin.replacing import agreement_page
from billing.usage.forms import SHOWN, FindForm
from billing.usage.models import CallFile, StruckCall
from billing.usage.rules.typed_numbers import full_number
from billing.usage.selectors.finding import (
    Call,
    accepted_call,
    call_in_words,
    latest_batches,
    latest_calls,
)
from billing.usage.services import bring_back_preview, set_aside_preview
from carriers.accounts.models import Account

# The search box reads only the latest files, so that it answers at once.
CALLS_SEARCHED = 3_000_000
FILES_SEARCHED = 100


@admin.register(StruckCall)
class StruckCallAdmin(Finder, ReadOnlyScreen):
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
        query = request.GET.dict()
        if re.fullmatch(r"[0-9]{1,17}", linked := query.get("account", "")):  # Links give its id.
            account = get_object_or_404(visible(Account.objects.all(), request.user), pk=linked)
            query["ban"] = account.number
        form = FindForm(query or None)
        limit_choices(form, request.user)
        calls = form.calls(request.user) if form.is_valid() else None
        return self.render(
            request,
            "usage/find.html",
            "Find a call",
            form=form,
            calls=None if calls is None else _with_accounts(calls),
            is_cut=len(calls or ()) == SHOWN,
            may_strike=self.may(request, "add"),
        )

    def found(self, request: StaffRequest, words: str) -> Found | None:
        number = full_number(words)
        if number is None:
            return None
        batches, is_all = latest_batches(CALLS_SEARCHED, FILES_SEARCHED)
        calls = latest_calls(number, visible(Account.objects.all(), request.user), batches, search.SHOWN)
        if is_all and not calls:
            return None
        where = link(self.url_name("find"), number=words)
        hits = [Hit(str(call), where, account) for call, account in _with_accounts(calls)]
        note = "" if is_all else f"{'These are' if calls else 'There are none'} in the latest files of calls."
        return Found("calls", hits, where, note)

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


def _with_accounts(calls: list[Call]) -> list[tuple[Call, str]]:
    accounts = Account.objects.select_related("customer").in_bulk({call.account_id for call in calls})
    return [(call, str(accounts[call.account_id])) for call in calls]
