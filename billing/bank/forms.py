from datetime import timedelta

from django import forms
from django.utils import timezone

from accesstariff.core.web.forms import NOT_AHEAD, AmountField, DateField, FilesField, RangeForm
from billing.receivables.forms import CheckForm
from carriers.directory.models import Carrier


class OwnerForm(forms.Form):
    carrier = forms.ModelChoiceField(
        Carrier.objects.all(),
        required=False,
        label="Whose bank account",
        empty_label="Our only carrier, or shared by several",
        help_text="With a carrier, only its invoices are paid without asking, and its journal has the rest.",
    )


class ImportForm(OwnerForm):
    upload = FilesField(label="Files", help_text="BAI2, NACHA, or a lockbox's table as CSV or a workbook.")
    field_order = ["upload"]


class TableForm(OwnerForm):
    day = DateField(label="Received, if the table has no dates", required=False, validators=[NOT_AHEAD])


class AssignForm(CheckForm):
    """The day and the check's number are the bank's."""

    day = None  # type: ignore[assignment]
    check_number = None  # type: ignore[assignment]
    amount = AmountField(label="Amount to assign")


class DaysForm(RangeForm):
    first = DateField(label="From", initial=lambda: timezone.localdate() - timedelta(60))
    last = DateField(label="Through", initial=timezone.localdate)
    carrier = forms.ModelChoiceField(Carrier.objects.all(), required=False, empty_label="All carriers")


class TickForm(forms.Form):
    day = DateField()
    total = AmountField()
    carrier = forms.ModelChoiceField(Carrier.objects.all(), required=False)
