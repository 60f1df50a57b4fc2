"""Errors meant for the user's eyes."""

from collections.abc import Iterator
from contextlib import contextmanager

from accesstariff.core.values.wanted import Wanted


class Refusal(Exception):
    """The request cannot be carried out, and nothing has changed. The message names place and cause."""


class Missing(Refusal):
    """Something that a price depends on has not been entered. `wanted` says what it is."""

    def __init__(self, reason: str, wanted: Wanted) -> None:
        super().__init__(reason)
        self.wanted = wanted
        self.each = [self]  # with the others that the same attempt found


class Gaps:
    """Collects what is missing, so that the user hears of all of it at once."""

    def __init__(self) -> None:
        self._found: dict[str, Missing] = {}

    @contextmanager
    def noting(self) -> Iterator[None]:
        try:
            yield
        except Missing as missing:
            self.add(missing)

    def add(self, missing: Missing) -> None:
        for each in missing.each:
            self._found.setdefault(str(each), each)

    def check(self) -> None:
        for first in self._found.values():
            first.each = list(self._found.values())
            raise first
