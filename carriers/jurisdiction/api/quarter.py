from typing import Any

from django import forms
from django.utils import timezone
from rest_framework import serializers

from accesstariff.core.api.reports import Report
from accesstariff.core.values.periods import quarter
from accesstariff.core.web.forms import DateField
from carriers.accounts.selectors.accounts import accounts_matching
from carriers.jurisdiction.models import ReportRequest
from carriers.jurisdiction.selectors.statuses import quarter_statuses


class QuarterForm(forms.Form):
    quarter = DateField(label="Any day of the quarter. By default the last.", required=False)
    q = forms.CharField(label="Account or customer", required=False, max_length=200)


class AccountStatusSerializer(serializers.Serializer):
    account = serializers.IntegerField(source="account_id")
    status = serializers.CharField()


class QuarterlyReports(Report):
    """Where each account stands with its report for a quarter."""

    route = "quarterly-reports"
    shown_by = ReportRequest
    filters = QuarterForm
    serializer_class = AccountStatusSerializer

    def page(self, **chosen: Any) -> Any:
        today = timezone.localdate()
        covered = quarter(chosen["quarter"]) if chosen["quarter"] else quarter(today, -1)
        statuses: Any = quarter_statuses(accounts_matching(chosen["q"], self.request.user), covered, today)
        return self.paginate_queryset(statuses)
