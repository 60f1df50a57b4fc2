"""The choices where a draft meets other people's work."""

from collections.abc import Iterator, Sequence
from typing import Any

from django import forms

from accesstariff.core.values import cells
from carriers.filings.forms import VersionForm
from carriers.filings.selectors.catching_up import WITHDRAWAL
from carriers.filings.selectors.rate_table import RateChange
from carriers.tariffs.selectors.merging import Clash, Side


class RateChoicesForm(forms.Form):
    """Confirms the changes that a table makes, and settles those that would undo someone's work."""

    seen = forms.CharField(widget=forms.HiddenInput)

    def __init__(self, *args: Any, changes: Sequence[RateChange], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for change in changes:
            if change.is_clash or change.is_undoing:
                self.fields[change.key] = forms.TypedChoiceField(
                    choices=[("no", "Keep it as it is now"), ("yes", "Use the table's")],
                    coerce=cells.yes_no,
                    widget=forms.RadioSelect,
                )


class ClashesForm(VersionForm):
    """Settles each part that a draft and the record have both changed."""

    seen = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(self, *args: Any, clashes: Sequence[Clash], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.clashes = clashes
        for clash in clashes:
            choices = [
                (Side.THEIRS.value, "Take the accepted version"),
                (Side.OURS.value, "Keep the draft's"),
            ]
            if clash.is_text and clash.key != WITHDRAWAL:
                choices.append(("reworded", "Use this wording"))
                self.fields[f"{clash.key}-wording"] = forms.CharField(
                    label="Wording that combines them",
                    required=False,
                    strip=False,
                    initial=clash.ours or clash.theirs,
                    widget=forms.Textarea({"rows": 3, "class": "growing"}),
                )
            self.fields[clash.key] = forms.ChoiceField(
                label="Which stands?", choices=choices, widget=forms.RadioSelect
            )

    def clean(self) -> None:
        self.choices: dict[str, Side | str] = {}
        for clash in self.clashes:
            choice = self.cleaned_data.get(clash.key)
            wording = "\n".join(self.cleaned_data.get(f"{clash.key}-wording", "").splitlines()).rstrip()
            if choice == "reworded" and not wording:
                self.add_error(clash.key, "Type the wording, or choose a version.")
            elif (
                choice != "reworded"
                and wording
                and wording.split() != str(clash.ours or clash.theirs).split()
            ):
                self.add_error(clash.key, "You changed the wording below. Choose it, or empty that box.")
            elif choice:
                self.choices[clash.key] = wording if choice == "reworded" else Side(choice)

    def sections(self) -> Iterator[tuple[Clash, list[forms.BoundField]]]:
        for clash in self.clashes:
            yield clash, [self[name] for name in (clash.key, f"{clash.key}-wording") if name in self.fields]
