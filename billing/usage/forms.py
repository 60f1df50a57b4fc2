from django import forms

from accesstariff.core.db.records import visible
from accesstariff.core.users import User
from accesstariff.core.values.periods import DAY, Period
from accesstariff.core.web.forms import DateField
from billing.usage.rules.typed_numbers import stored_number
from billing.usage.selectors.finding import (
    Call,
    latest_batches,
    latest_calls,
    longest_calls,
)
from carriers.accounts.forms import AccountField
from carriers.accounts.models import Account

SHOWN = 50
LONGEST_SEARCH = 370  # days


class FindForm(forms.Form):
    number = forms.CharField(label="From or to the number", max_length=30, required=False)
    ban = AccountField()
    first = DateField(label="From", required=False)
    last = DateField(label="Through", required=False)
    minute = forms.TimeField(label="Starting at", required=False, widget=forms.TimeInput({"type": "time"}))

    def clean_number(self) -> int | None:
        typed = self.cleaned_data["number"]
        try:
            return stored_number(typed) if typed else None
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None

    def clean(self) -> None:
        asked = self.cleaned_data
        if self.errors:
            return
        first = asked["first"]
        last = asked["last"]
        if not asked["ban"] and (asked["minute"] or not asked["number"]):
            self.add_error("ban", "Give an account, or a number without a time.")
        elif first and last and not 0 <= (last - first).days < LONGEST_SEARCH:
            self.add_error("last", "Give a day in the year from the first one.")
        elif (first or last or asked["ban"]) and not (first and last):
            self.add_error("last" if first else "first", "Give both days.")

    def calls(self, user: User) -> list[Call]:
        asked = self.cleaned_data
        days = Period(asked["first"], asked["last"] + DAY) if asked["first"] else None
        if asked["ban"] and days:
            return longest_calls(asked["ban"], days, SHOWN, asked["number"], asked["minute"])
        batches, _ = latest_batches()
        return latest_calls(asked["number"], visible(Account.objects.all(), user), batches, SHOWN, days)
