"""Terms about the tariff as a document."""

from collections.abc import Iterable
from datetime import date
from typing import Any

from pydantic import Field

from carriers.tariffs.rules.terms.base import Terms


def _letter(default: str, title: str) -> Any:
    return Field(default, pattern=r"^[A-Z]{1,2}$", title=title)


class SymbolTerms(Terms):
    """The letters in the margin. The defaults are the FCC's, from 47 CFR 61.54."""

    kind = "symbols"
    title = "Margin symbols"

    increase: str = _letter("I", "Increase")
    reduction: str = _letter("R", "Reduction")
    new: str = _letter("N", "New rate or regulation")
    discontinued: str = _letter("D", "Discontinued rate or regulation")
    regulation: str = _letter("C", "Changed regulation")
    text: str = _letter("T", "Change in wording only")
    moved_in: str = _letter("M", "Moved here")
    moved_out: str = _letter("M", "Moved away")
    reissued: str | None = _letter("S", "Reissued matter")
    correction: str | None = _letter("Z", "Correction")

    def letter(self, meaning: str) -> str:
        """Without a letter of its own, a correction is marked as wording, and reissued matter not at all."""
        return getattr(self, meaning) or (self.text if meaning == "correction" else "")

    def explained(self, meaning: str) -> str:
        return f"({self.letter(meaning)}) {type(self).model_fields[meaning].title}"

    def letters(self, meanings: Iterable[str]) -> str:
        return " ".join(f"({letter})" for letter in dict.fromkeys(map(self.letter, meanings)) if letter)


class AdoptionTerms(Terms):
    kind = "adoption"
    title = "Adoption notice"

    company: str = Field(min_length=1, max_length=160, title="Adopting company")
    former: str = Field(min_length=1, max_length=160, title="Former name")
    since: date = Field(title="Operating under the new name since")
