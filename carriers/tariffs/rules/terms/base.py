from datetime import time
from decimal import Decimal
from typing import ClassVar

from pydantic import BaseModel, ConfigDict


class Terms(BaseModel):
    """One kind of rule. Field titles are the words that analysts see on sheets and in forms.

    Keep fields flat: numbers, text, times, flags, choices, or tuples of those. Where the tariff prints a
    figure as a rate, a term names that rate's code, so that the figure is typed once.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    kind: ClassVar[str]
    title: ClassVar[str]

    def in_words(self) -> list[tuple[str, str]]:
        """Each field that has a value, as a sheet prints it."""
        fields = type(self).model_fields
        worded = [(fields[name].title or name, _worded(value)) for name, value in self]
        return [(title, text) for title, text in worded if text]

    def rate_codes(self) -> list[str]:
        """The rates that it names: one in each field named `..._rate`, and a list in each `..._rates`."""
        codes = []
        for name, value in self:
            word = name.rpartition("_")[2]
            if word == "rates":
                codes += value
            elif word == "rate" and value and isinstance(value, str):  # a flag's name may end so too
                codes.append(value)
        return codes


def _worded(value: object) -> str:
    match value:
        case None:
            return ""
        case bool():
            return "Yes" if value else "No"
        case tuple():
            return ", ".join(map(_worded, value)) or "None"
        case Decimal():
            return f"{value:f}"
        case time():
            return f"{value:%I:%M %p}".removeprefix("0")
    return str(value)
