"""Each app's `calculators.py` may list `CALCULATORS`. They drive `quote` and the Calculator page."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms

from accesstariff.core.discovery import declared
from accesstariff.core.values.money import dollars


@dataclass(frozen=True)
class Answer:
    value: Decimal | date | int  # an amount, a day, or a quantity
    steps: Sequence[str]
    section: str

    def __str__(self) -> str:
        if isinstance(self.value, int):
            return f"{self.value:,}"
        return dollars(self.value) if isinstance(self.value, Decimal) else f"{self.value:%A} {self.value}"

    def as_json(self) -> dict[str, Any]:
        key = {Decimal: "amount", int: "quantity"}.get(type(self.value), "date")
        return {key: str(self.value), "steps": list(self.steps), "section": self.section}


@dataclass(frozen=True)
class Calculator:
    """Each field of `form` is a flag of `quote NAME`. `work` gets the form once it is valid."""

    name: str
    title: str
    form: type[forms.Form]
    work: Callable[[Any], Answer]


def known_calculators() -> dict[str, Calculator]:
    return {each.name: each for own in declared("calculators", "CALCULATORS") for each in own}
