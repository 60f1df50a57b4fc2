"""The page that offers a correction to the later revisions that copied the mistake."""

from functools import partial
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponseBase
from django.shortcuts import redirect
from django.utils.text import get_text_list

from accesstariff.core.users import StaffRequest
from accesstariff.core.values.errors import Refusal
from accesstariff.core.web.screens import Screen, page
from carriers.tariffs.models import SheetRevision
from carriers.tariffs.selectors.copies import Copy, copies_of_mistakes
from carriers.tariffs.services.carrying import correction_carry


class CarryForm(forms.Form):
    def __init__(self, *args: Any, copies: list[Copy], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["revisions"] = forms.ModelMultipleChoiceField(
            SheetRevision.objects.filter(pk__in=[copy.revision.pk for copy in copies]),
            error_messages={
                "required": "Tick the revisions to correct.",
                "invalid_choice": "One of them has been corrected since you opened this page. Look again.",
            },
        )


class CarryingPages(Screen):
    @page("<int:pk>/carry/", "add", mends=True)
    def carry(self, request: StaffRequest, correction: SheetRevision) -> HttpResponseBase:
        copies = copies_of_mistakes(correction)
        if not copies:
            raise Refusal(f"No later revision has what was corrected on {correction}.")

        def act(form: CarryForm) -> HttpResponseBase:
            carried = correction_carry(correction=correction, user=request.user, **form.cleaned_data)
            messages.success(request, f"Also corrected: {get_text_list(list(map(str, carried)), 'and')}.")
            return redirect(correction)

        return self.form_page(
            request,
            partial(CarryForm, copies=copies),
            act,
            title=f"Later revisions with the mistake of {correction}",
            submit="Correct the ticked revisions",
            template="tariffs/carry.html",
            correction=correction,
            copies=copies,
        )
