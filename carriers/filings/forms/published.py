from django import forms

from carriers.tariffs.forms.tariffs import AsOfForm


class PublicSearchForm(AsOfForm):
    q = forms.CharField(label="Words", max_length=200, required=False, widget=forms.SearchInput({"size": 36}))
    field_order = ["q"]
