from datetime import date
from typing import Any

from django import forms
from django.utils import timezone

from accesstariff.core.values.periods import DAY, Period, add_months
from accesstariff.core.web.forms import DateField, RangeForm
from billing.reports.selectors.revenue_sums import REPORTS
from carriers.directory.models import Carrier

LONGEST_YEARS = 10


def month_start(months_back: int) -> date:
    return add_months(timezone.localdate(), -months_back, 1)


class PeriodForm(RangeForm):
    """Gives `period` and `carrier`. It opens on last month."""

    first = DateField(label="From", initial=lambda: month_start(1))
    last = DateField(label="Through", initial=lambda: month_start(0) - DAY)
    carrier = forms.ModelChoiceField(Carrier.objects.all(), required=False, empty_label="All carriers")

    def clean(self) -> None:
        super().clean()
        chosen = self.cleaned_data
        if not self.errors:
            period = Period(chosen.pop("first"), chosen.pop("last") + DAY)
            chosen["period"] = period
            if period.end > add_months(period.start, 12 * LONGEST_YEARS):
                self.add_error("last", f"Choose {LONGEST_YEARS} years at most.")


class JournalForm(PeriodForm):
    itemized = forms.BooleanField(label="Download every ledger entry", required=False)


class MonthField(DateField):
    widget = forms.DateInput(attrs={"type": "month", "placeholder": "2026-03"})

    def to_python(self, value: Any) -> Any:
        try:
            return super().to_python(f"{value}-01")
        except forms.ValidationError:
            raise forms.ValidationError("Give a month such as 2026-03.") from None


class MonthForm(forms.Form):
    month = MonthField(initial=lambda: f"{month_start(1):%Y-%m}")


class RevenueForm(PeriodForm):
    field_order = ["by"]

    by = forms.ChoiceField(choices={by: by.capitalize() for by in REPORTS}, initial="month")
    first = DateField(label="Bills dated from", initial=lambda: month_start(11))
    last = DateField(label="Through", initial=timezone.localdate)
