"""The pages that a ladder and an audit share: take a step, print its letter, take it back."""

from datetime import date
from functools import partial
from typing import Any

from django import forms
from django.http import Http404, HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.utils import timezone

from accesstariff.core.attaching import attachments_of
from accesstariff.core.attachments import WithAttachments
from accesstariff.core.downloads import download
from accesstariff.core.forms import DateField, FilesField
from accesstariff.core.letters import Letter
from accesstariff.core.links import link
from accesstariff.core.screens import page
from carriers.jurisdiction.forms import PercentField
from carriers.jurisdiction.procedure import Procedure, Step
from carriers.jurisdiction.steps import step_undo


class StepForm(forms.Form):
    day = DateField(label="Date")
    note = forms.CharField(required=False, max_length=2000, widget=forms.Textarea({"rows": 2}))
    uploads = FilesField(label="Files", required=False, help_text="Such as a return receipt or work papers.")

    def __init__(self, questions: dict[str, forms.Field], **options: Any) -> None:
        super().__init__(**options)
        self.fields.update(questions)
        self.order_fields(["day", *questions])


class CaseScreen(WithAttachments):
    """A record with `steps`. Its own page includes `jurisdiction/steps.html`, with `case_context`."""

    def procedure(self, case: Any, today: date) -> Procedure:
        raise NotImplementedError

    def letter(self, case: Any, name: str, day: date) -> Letter:
        raise NotImplementedError

    def record(self, case: Any, **values: Any) -> None:
        raise NotImplementedError

    def questions(self, case: Any, step: Step) -> dict[str, forms.Field]:
        """What a step's form asks beyond its date."""
        return {"percent": PercentField()} if step.asks_percent else {}

    def step_context(self, case: Any, step: Step) -> dict[str, Any]:
        return {"template": "jurisdiction/step.html", "title": step.title, "submit": "Record"}

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def case_context(self, request: HttpRequest, case: Any) -> dict[str, Any]:
        today = timezone.localdate()
        procedure = self.procedure(case, today)
        return {
            "case": case,
            "today": today,
            "taken": list(case.steps.all()),
            "awaited": procedure.awaited,
            "next_steps": [
                (step, procedure.last_day(step), link(self.url_name("step"), case.pk, step.name))
                for step in procedure.open
            ],
            "undo_link": link(self.url_name("undo"), case.pk),
            "files_link": link(self.url_name("files"), case.pk),
            "attachments": attachments_of(case),
            "may_change": self.may(request, "change"),
        }

    @page("<int:pk>/steps/<slug:name>/", "change")
    def step(self, request: HttpRequest, case: Any, name: str) -> HttpResponseBase:
        today = timezone.localdate()
        step = self.procedure(case, today).step(name)

        def act(form: Any) -> HttpResponseBase:
            self.record(case, name=name, today=today, user=request.user, **form.cleaned_data)
            return redirect(case)

        return self.form_page(
            request,
            partial(StepForm, self.questions(case, step)),
            act,
            initial={"day": today},
            case=case,
            letter_link=link(self.url_name("print_letter"), case.pk, name) if step.has_letter else "",
            **self.step_context(case, step),
        )

    @page("<int:pk>/steps/<slug:name>/letter/", "change")
    def print_letter(self, request: HttpRequest, case: Any, name: str) -> HttpResponseBase:
        today = timezone.localdate()
        if not self.procedure(case, today).step(name).has_letter:
            raise Http404
        letter = self.letter(case, name, today)
        return download(f"{case.account.number} {letter.subject}.pdf", letter.pdf())

    @page("<int:pk>/undo/", "change", post_only=True)
    def undo(self, request: HttpRequest, case: Any) -> HttpResponseBase:
        step_undo(case=case, name=request.POST.get("step", ""))
        return redirect(case)
