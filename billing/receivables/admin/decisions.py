"""The form on which many disputes are decided at once."""

from collections.abc import Iterator, Sequence
from typing import Any

from django import forms

from accesstariff.core.values.money import ZERO, dollars
from accesstariff.core.web.forms import AmountField
from billing.receivables.forms import PastDateField
from billing.receivables.models import Dispute
from billing.receivables.services.disputes import Decision


class DecisionsForm(forms.Form):
    """Each row's box carries the amount that was shown, in case the claim has been changed since."""

    outcome = forms.ChoiceField(
        label="Where no amount is typed",
        choices=[("grant", "Grant in full"), ("deny", "Deny"), ("leave", "Leave it open")],
        widget=forms.RadioSelect,
    )
    decision = forms.CharField(
        label="Reasons, where none are typed",
        max_length=4000,
        required=False,
        widget=forms.Textarea({"rows": 2}),
        help_text="The letters and the answered sheet print these.",
    )
    day = PastDateField(label="Decided")
    refund = forms.BooleanField(
        label="Pay out on this day what was overpaid, instead of crediting the accounts", required=False
    )

    def __init__(self, *, disputes: Sequence[Dispute], **options: Any) -> None:
        super().__init__(**options)
        self.disputes = disputes
        self.decisions: list[Decision] = []
        self.common = {"visible_fields": [self[name] for name in self.fields]}  # for core/fields.html
        for dispute in disputes:
            name = dispute.reference or str(dispute)
            box = forms.CheckboxInput({"value": str(dispute.amount), "aria-label": f"Include {name}"})
            self.fields[f"take-{dispute.pk}"] = forms.BooleanField(required=False, initial=True, widget=box)
            amount = forms.TextInput({"inputmode": "decimal", "size": 9, "aria-label": f"Granted on {name}"})
            self.fields[f"granted-{dispute.pk}"] = AmountField(required=False, widget=amount)
            words = forms.TextInput({"aria-label": f"Reasons for {name}"})
            self.fields[f"decision-{dispute.pk}"] = forms.CharField(
                max_length=4000, required=False, widget=words
            )

    def rows(self) -> Iterator[tuple[Any, ...]]:
        for dispute in self.disputes:
            yield dispute, *(self[f"{name}-{dispute.pk}"] for name in ("take", "granted", "decision"))

    def clean(self) -> None:
        if self.errors:
            raise forms.ValidationError("Nothing was decided. Mend what is marked below.")
        listed = {f"take-{dispute.pk}" for dispute in self.disputes}
        if any(name.startswith("take-") and name not in listed for name in self.data):
            raise forms.ValidationError(
                "Nothing was decided. Someone has decided or withdrawn some of these since you opened the "
                "page. They are no longer listed. Check the rest, and send it again."
            )
        for dispute in self.disputes:
            if self.cleaned_data[f"take-{dispute.pk}"]:
                self._read_row(dispute)
        if self.errors:
            raise forms.ValidationError("Nothing was decided. Mend what is marked below.")
        if not self.decisions:
            raise forms.ValidationError("Tick a dispute, and give it an amount or an outcome.")

    def _read_row(self, dispute: Dispute) -> None:
        given = self.cleaned_data
        granted = given[f"granted-{dispute.pk}"]
        if granted is None:
            granted = {"grant": dispute.amount, "deny": ZERO}.get(given["outcome"])
        reasons = given[f"decision-{dispute.pk}"] or given["decision"]
        if granted is None:
            return
        if self.data[f"take-{dispute.pk}"] != str(dispute.amount):
            self.add_error(
                f"granted-{dispute.pk}", f"The claim is now {dollars(dispute.amount)}. Look again."
            )
        elif granted > dispute.amount:
            self.add_error(f"granted-{dispute.pk}", "This is more than was claimed.")
        elif not reasons:
            self.add_error(f"decision-{dispute.pk}", "Give reasons, here or for all.")
        else:
            self.decisions.append(Decision(dispute, granted, reasons))
