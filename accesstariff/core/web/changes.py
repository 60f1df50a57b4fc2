"""The rows, on a record's form, of its changes from a date."""

from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.forms import BaseInlineFormSet, model_to_dict

from accesstariff.core.db.records import Change, change_in_force
from accesstariff.core.web.screens import Inline


def check_may_delete(change: Change, stored_date: date) -> None:
    try:
        change.check_may_reach(stored_date)
    except ValidationError:
        raise ValidationError(
            f"The change from {stored_date} has been billed. To delete it and correct those bills, also tick "
            "“reaches billed periods”."
        ) from None


class _ChangeFormSet(BaseInlineFormSet):
    def get_form_kwargs(self, index: int | None) -> dict[str, Any]:
        """A new row starts from the latest values, so that changing one of them leaves the others alone."""
        options = super().get_form_kwargs(index)
        is_new = index is None or index >= self.initial_form_count()
        if is_new and self.instance.pk:
            latest = change_in_force(self.instance.changes.all(), date.max) or self.instance
            options["initial"] = model_to_dict(latest, exclude=["id", "effective_date", "backdated"])
        return options

    def clean(self) -> None:
        """Django validates no row that is being deleted, and deleting a change corrects bills too."""
        super().clean()
        for form in self.initial_forms:
            if form.cleaned_data.get("DELETE"):
                check_may_delete(form.instance, form.initial["effective_date"])


class ChangeInline(Inline):
    formset = _ChangeFormSet
