from typing import Any

from django import forms
from django.db.models import Q
from django.http import HttpRequest

from accesstariff.core.users import user_of
from accesstariff.core.web.forms import DateField, RangeForm, filter_form_for
from audits.trail.selectors.describing import ACTIONS
from audits.trail.selectors.sources import sources_for
from carriers.accounts.forms import AccountField
from carriers.directory.models import User


class SearchForm(RangeForm):
    q = forms.CharField(label="Words", required=False, max_length=200)
    kind = forms.ChoiceField(label="Kind of record", required=False)
    action = forms.ChoiceField(required=False, choices={"": "Any", **ACTIONS})
    user = forms.ModelChoiceField(
        User.objects.order_by("username"), label="Who", required=False, empty_label="Anyone"
    )
    account = AccountField()
    first = DateField(label="From", required=False)
    last = DateField(label="Through", required=False)


def search_form(request: HttpRequest) -> forms.Form:
    """The filters of a request, which offer only the kinds of record and the people that its user may see."""
    user = user_of(request)
    form = filter_form_for(SearchForm, request.GET, user)
    fields: dict[str, Any] = form.fields
    kinds = {label: source.title for label, source in sources_for(request).items()}
    fields["kind"].choices = {"": "Any", **kinds}
    if user.carrier_limit is not None:
        colleagues = Q(carriers=None) | Q(carriers__in=user.carrier_limit)
        fields["user"].queryset = fields["user"].queryset.filter(colleagues).distinct()
    return form
