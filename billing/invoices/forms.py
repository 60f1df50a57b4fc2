from django import forms

from accesstariff.core.web.forms import DateField, RangeForm
from carriers.directory.models import Carrier


class SharesForm(RangeForm):
    q = forms.CharField(label="Words", required=False, max_length=200)
    carrier = forms.ModelChoiceField(Carrier.objects.all(), required=False, empty_label="All carriers")
    first = DateField(label="Bills dated from", required=False)
    last = DateField(label="Through", required=False)
