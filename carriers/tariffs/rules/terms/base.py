from datetime import time
from decimal import Decimal
from typing import ClassVar

from pydantic import BaseModel, ConfigDict


class Terms(BaseModel):
    """One kind of rule. Field titles are the words that analysts see in forms and in suggested wording.

    Keep fields flat: numbers, text, times, flags, choices, or tuples of those. Where the tariff prints a
    figure as a rate, a term names that rate's code, so that the figure is typed once.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    kind: ClassVar[str]
    title: ClassVar[str]

    def in_words(self) -> list[tuple[str, str]]:
        """Each field that has a value, as staff read it on the screen."""
        fields = type(self).model_fields
        titled = [(fields[name].title or name, worded(value)) for name, value in self]
        return [(title, text) for title, text in titled if text]

    def rate_codes(self) -> list[str]:
        """The rates that it names: one in each field named `..._rate`, and a list in each `..._rates`."""
        codes: list[str] = []
        for name, value in self:
            if names_rates(name, value):
                codes += [value] if isinstance(value, str) else value
        return codes


def names_rates(field: str, value: object) -> bool:
    # A flag's name may end so too.
    return field.rpartition("_")[2] in ("rate", "rates") and bool(value) and isinstance(value, str | tuple)


def worded(value: object) -> str:
    match value:
        case None:
            return ""
        case bool():
            return "Yes" if value else "No"
        case tuple():
            return ", ".join(map(worded, value)) or "None"
        case Decimal():
            return f"{value:f}"
        case time():
            return f"{value:%I:%M %p}".removeprefix("0")
    return str(value)
