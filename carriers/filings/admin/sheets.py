"""The pages that show and change a filing's sheets."""

from functools import partial
from typing import Any

from django.contrib import messages
from django.db import transaction
from django.http import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect

from accesstariff.core.users import StaffRequest
from accesstariff.core.values.errors import Refusal
from accesstariff.core.web.hidden_fields import HIDDEN
from accesstariff.core.web.screens import page
from carriers.filings.admin.word import WordPages
from carriers.filings.forms import (
    AdoptionForm,
    DraftForm,
    InsertForm,
    SheetChoiceForm,
    SymbolsForm,
    VersionForm,
)
from carriers.filings.models import Filing, FilingSheet
from carriers.filings.selectors.catching_up import is_behind
from carriers.filings.selectors.filings import (
    Standing,
    latest_revision,
    may_change,
    sheet_standing,
)
from carriers.filings.selectors.proofs import sheet_proof
from carriers.filings.services import drafting


class SheetPages(WordPages):
    def may_draft(self, request: StaffRequest, filing: Filing) -> bool:
        is_draft = filing.status == Filing.Status.DRAFT
        return is_draft and self.may(request, "change") and may_change(request.user, filing)

    @page("<int:pk>/sheets/<int:entry_id>/")
    def sheet(self, request: StaffRequest, filing: Filing, entry_id: int) -> HttpResponseBase:
        entry = get_object_or_404(filing.sheets, pk=entry_id)
        proof = sheet_proof(entry)
        may_draft = self.may_draft(request, filing) and not entry.is_check_sheet
        form = SymbolsForm(marks=proof.marks, symbols=proof.symbols, initial={"version": filing.version})
        latest = latest_revision(entry.revision.sheet)
        return self.render(
            request,
            "filings/sheet.html",
            f"{filing}: {entry}",
            filing=filing,
            proof=proof,
            form=form if may_draft else None,
            newer=(latest or entry.cancels) if filing.is_open and is_behind(entry, latest) else None,
        )

    @page("<int:pk>/sheets/<int:entry_id>/symbols/", "change", post_only=True)
    def symbols(self, request: StaffRequest, filing: Filing, entry_id: int) -> HttpResponseBase:
        entry, version = self._posted(request, filing, entry_id)
        meanings = {key: request.POST[key] for key in request.POST if key not in ("version", *HIDDEN)}
        drafting.symbols_choose(entry=entry, meanings=meanings, user=request.user, version=version)
        messages.success(request, "The symbols are saved.")
        return redirect(entry)

    @page("<int:pk>/sheets/<int:entry_id>/remove/", "change", post_only=True)
    def remove(self, request: StaffRequest, filing: Filing, entry_id: int) -> HttpResponseBase:
        entry, version = self._posted(request, filing, entry_id)
        drafting.sheet_remove(entry=entry, user=request.user, version=version)
        return redirect(filing)

    def _posted(self, request: StaffRequest, filing: Filing, entry_id: int) -> tuple[FilingSheet, int]:
        form = VersionForm(request.POST)
        entry = filing.sheets.filter(pk=entry_id).first()
        if not (entry and form.is_valid()):
            raise Refusal("That page is out of date. Open the sheet again.")
        return entry, form.cleaned_data["version"]

    @page("<int:pk>/edit/", "change")
    def edit(self, request: StaffRequest, filing: Filing) -> HttpResponseBase:
        """Revises the sheet in `?number=`. Without one, it inserts a sheet."""
        number = request.GET.get("number", "")
        word = filing.tariff.sheet_word
        standing = sheet_standing(filing, number) if number else Standing(None, None, None)
        if request.method == "GET" and number and not standing.revision:
            raise Refusal(f"The tariff has no {word} {number}.")
        if request.method == "GET" and not self.may_draft(request, filing):
            raise Refusal(f"{filing} is not a draft that you can edit.")
        form_class = partial(
            DraftForm if number else InsertForm, tariff=filing.tariff, revision=standing.revision
        )
        title = f"{filing}: revise {word} {number}" if number else f"{filing}: insert a {word.lower()}"
        page_context: dict[str, Any] = {"filing": filing, "standing": standing}

        def act(form: Any) -> HttpResponseBase:
            given = {"number": number, "rates": form.rates, "terms": form.terms} | form.cleaned_data
            if request.POST.get("overrule"):
                given["seen"] = request.POST["overrule"]
            if not number and sheet_standing(filing, given["number"]).revision:
                raise Refusal(f"There is a {word} {given['number']} already. Give this one another number.")
            with transaction.atomic():
                entry = drafting.sheet_save(filing=filing, user=request.user, **given)
                if "preview" not in request.POST:
                    return redirect(entry)
                # The form starts again from the trial draft, so that an uploaded table is not lost.
                fresh = form_class(revision=entry.revision, initial=form.cleaned_data)
                shown = page_context | {"form": fresh, "proof": sheet_proof(entry)}
                response = self.render(request, "filings/edit.html", title, **shown).render()
                transaction.set_rollback(True)
            return response

        return self.form_page(
            request,
            form_class,
            act,
            title=title,
            submit="Save",
            template="filings/edit.html",
            initial={"seen": standing.token},
            is_overtaken=request.POST.get("seen", standing.token) != standing.token,
            **page_context,
        )

    @page("<int:pk>/withdraw-sheet/", "change")
    def withdraw_sheet(self, request: StaffRequest, filing: Filing) -> HttpResponseBase:
        word = filing.tariff.sheet_word.lower()
        return self.form_page(
            request,
            partial(SheetChoiceForm, filing=filing),
            lambda form: redirect(
                drafting.sheet_withdraw(filing=filing, user=request.user, **form.cleaned_data)
            ),
            title=f"{filing}: withdraw a {word}",
            submit=f"Withdraw the {word}",
            lead="Its number stays in the tariff. Its text, rates and terms end on the effective date.",
        )

    @page("<int:pk>/adoption/", "change")
    def adoption(self, request: StaffRequest, filing: Filing) -> HttpResponseBase:
        def act(form: Any) -> HttpResponseBase:
            return redirect(
                drafting.adoption_notice_add(filing=filing, user=request.user, **form.cleaned_data)
            )

        return self.form_page(
            request,
            AdoptionForm,
            act,
            title=f"{filing}: add an adoption notice",
            submit="Write the notice",
            lead="For a successor or a new name. Older sheets are not reissued, and keep the former name.",
        )
