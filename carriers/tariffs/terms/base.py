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
