from datetime import date

from django import forms
from django.utils import timezone

from accesstariff.core.web.forms import NOT_AHEAD, DateField, RangeForm
from accesstariff.core.web.json_field import JSONField
from billing.invoices.models import Invoice
from billing.runs.rules.parallel import Key
from carriers.accounts.forms import AccountField
from carriers.directory.models import Carrier


class RunForm(forms.Form):
    day = DateField(label="Bill through", initial=timezone.localdate, validators=[NOT_AHEAD])
    account = AccountField()


class HeldForm(forms.Form):
    q = forms.CharField(label="Account, customer or cause", required=False, max_length=200)
    carrier = forms.ModelChoiceField(Carrier.objects.all(), required=False, empty_label="All carriers")


class ParallelForm(RangeForm):
    first = DateField(label="Bills dated from", required=False)
    last = DateField(label="Through", required=False)
    carrier = forms.ModelChoiceField(Carrier.objects.all(), required=False, empty_label="All carriers")
    account = AccountField()
    agreeing = forms.BooleanField(label="Also the lines that agree", required=False)


class ParallelPageForm(ParallelForm):
    field_order = ["first", "last", "carrier", "account", "by"]

    by = forms.ChoiceField(
        label="Chart by", choices={by: by.capitalize() for by in Key._fields}, initial="rate"
    )


class IssueForm(forms.Form):
    reviewed = JSONField(widget=forms.HiddenInput)
    mailed = DateField(
        label="Mailing date",
        required=False,
        validators=[NOT_AHEAD],
        help_text="Leave it empty to keep the date of the run. A later one can move the due date.",
    )

    def clean_reviewed(self) -> dict[str, str]:
        """Each draft's fingerprint by its id."""
        reviewed = self.cleaned_data["reviewed"]
        if not isinstance(reviewed, dict) or not all(map(_is_id, reviewed)):
            raise forms.ValidationError("Choose the drafts again.")
        return reviewed

    def clean_mailed(self) -> date | None:
        mailed = self.cleaned_data["mailed"]
        drafts = Invoice.objects.filter(pk__in=self.cleaned_data.get("reviewed", []))
        if mailed and drafts.exists() and not drafts.filter(bill_date__lte=mailed).exists():
            raise forms.ValidationError("A bill cannot be mailed before its bill date.")
        return mailed


def _is_id(text: str) -> bool:
    return text.isdecimal() and len(text) < 19  # Longer ones overflow the database's integers.
