from typing import Any

from django import forms
from django.utils import timezone

from accesstariff.core.web.forms import NOT_AHEAD, DateField
from carriers.accounts.forms import AccountField
from carriers.directory.models import Carrier


class RunForm(forms.Form):
    day = DateField(label="Bill through", initial=timezone.localdate, validators=[NOT_AHEAD])
    account = AccountField()


class HeldForm(forms.Form):
    q = forms.CharField(label="Account, customer or cause", required=False, max_length=200)
    carrier = forms.ModelChoiceField(Carrier.objects.all(), required=False, empty_label="All carriers")


class IssueForm(forms.Form):
    reviewed = forms.JSONField(widget=forms.HiddenInput)
    mailed = DateField(
        label="Mailing date",
        required=False,
        validators=[NOT_AHEAD],
        help_text="Leave it empty to keep the date of the run. A later one can move the due date.",
    )

    def clean_reviewed(self) -> Any:
        reviewed = self.cleaned_data["reviewed"]
        if not (isinstance(reviewed, dict) and all(pk.isdecimal() and len(pk) < 19 for pk in reviewed)):
            raise forms.ValidationError("Choose the drafts again.")
        return reviewed
