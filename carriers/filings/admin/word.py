"""Word copies of a filing for counsel, and taking one back."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponseBase
from django.shortcuts import redirect

from accesstariff.core.output.attachments import MAX_MEGABYTES
from accesstariff.core.users import StaffRequest
from accesstariff.core.values.errors import Refusal
from accesstariff.core.values.words import counted
from accesstariff.core.web.screens import Screen, page
from carriers.filings.models import Filing
from carriers.filings.printing import word_download
from carriers.filings.selectors.filings import (
    may_change,
)
from carriers.filings.services.markup import markup_take

MOST_NOTES = 20


class MarkupForm(forms.Form):
    upload = forms.FileField(label="Word file")
    overrule = forms.BooleanField(
        label="Replace any sheet that has changed since the download", required=False
    )


class WordPages(Screen):
    @page("<int:pk>/word/")
    def word(self, request: StaffRequest, filing: Filing) -> HttpResponseBase:
        """The clean sheets or, with `?redline`, the redline, for counsel."""
        return word_download(filing, redline="redline" in request.GET)

    @page("<int:pk>/markup/", "change")
    def markup(self, request: StaffRequest, filing: Filing) -> HttpResponseBase:
        if filing.status != Filing.Status.DRAFT or not may_change(request.user, filing):
            raise Refusal(f"{filing} is not a draft that you can edit.")

        def act(form: Any) -> HttpResponseBase:
            upload = form.cleaned_data["upload"]
            taken = markup_take(
                filing=filing,
                name=upload.name,
                content=upload.read(MAX_MEGABYTES * 2**20 + 1),  # one byte more is enough to refuse it
                user=request.user,
                overrule=form.cleaned_data["overrule"],
            )
            messages.add_message(request, messages.SUCCESS if taken.sheets else messages.INFO, str(taken))
            for note in taken.notes[:MOST_NOTES]:
                messages.warning(request, note)
            if more := taken.notes[MOST_NOTES:]:
                messages.warning(
                    request, f"The file has {counted(len(more), 'more comment')} or changes to read."
                )
            return redirect(filing)

        return self.form_page(
            request,
            MarkupForm,
            act,
            title=f"{filing}: upload a marked-up copy",
            submit="Take its changes",
            lead="A Word copy of this filing's sheets, or of sheets in force, as counsel sent it back. "
            "Its changes go into the draft, whether or not they were tracked.",
        )
