from typing import Any

from django import forms
from django.utils import timezone
from rest_framework import serializers

from accesstariff.core.api.reports import Report
from accesstariff.core.api.serializers import Money
from accesstariff.core.values.money import ZERO
from accesstariff.core.web.forms import limit_choices
from billing.receivables.forms import AgingForm
from billing.receivables.models import Balance
from billing.receivables.selectors.aging import accounts_to_age, aging, owing
from billing.receivables.selectors.position import AGING_COLUMNS
from carriers.accounts.models import Account


class AgingSerializer(serializers.Serializer):
    account = serializers.IntegerField(source="account.pk")
    number = serializers.CharField(source="account.number")
    customer = serializers.CharField(source="account.customer.name")
    not_yet_due = Money(source="Not yet due")
    days_1_to_30 = Money(source="1 to 30 days")
    days_31_to_60 = Money(source="31 to 60")
    days_61_to_90 = Money(source="61 to 90")
    over_90_days = Money(source="Over 90")
    in_dispute = Money(source="In dispute")
    unapplied_credit = Money(source="Unapplied credit")
    balance = Money(source="Balance")


class Aging(Report):
    """Each account that owes or is owed anything on a day, which is by default today."""

    route = "aging"
    shown_by = Balance
    serializer_class = AgingSerializer
    filters = AgingForm

    def filter_form(self) -> forms.Form:
        form = AgingForm(self.request.query_params)
        limit_choices(form, self.request.user)
        return form

    def page(self, **chosen: Any) -> list[dict[str, Any]]:
        day = chosen["day"] or timezone.localdate()
        accounts = accounts_to_age(chosen["q"], chosen["carrier"], self.request.user)
        shown = self.paginate_queryset(owing(accounts, day).order_by("pk")) or []
        amounts = aging(Account.objects.filter(pk__in=[account.pk for account in shown]), day)
        nothing = dict.fromkeys(AGING_COLUMNS, ZERO)  # it may have been paid since it was listed
        return [{"account": account, **amounts.get(account.pk, nothing)} for account in shown]
