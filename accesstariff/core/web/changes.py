"""The rows, on a record's form, of its changes from a date."""

from django.core.exceptions import ValidationError
from django.forms import BaseInlineFormSet

from accesstariff.core.web.screens import Inline


class _ChangeFormSet(BaseInlineFormSet):
    def clean(self) -> None:
        """Django validates no row that is being deleted, and deleting a change corrects bills too."""
        super().clean()
        for form in self.initial_forms:
            if form.cleaned_data.get("DELETE"):
                try:
                    form.instance.check_may_reach(form.initial["effective_date"])
                except ValidationError:
                    raise ValidationError(
                        f"The change from {form.initial['effective_date']} has been billed. To delete it and "
                        "correct those bills, also tick “reaches billed periods”."
                    ) from None


class ChangeInline(Inline):
    formset = _ChangeFormSet
