"""Errors meant for the user's eyes."""

from collections.abc import Iterator
from contextlib import contextmanager


class Refusal(Exception):
    """The request cannot be carried out, and nothing has changed. The message names place and cause."""


class Missing(Refusal):
    """Something that a price depends on has not been entered. The rest names the page that enters it."""

    def __init__(self, reason: str, page: str, *ids: object, **query: object) -> None:
        super().__init__(reason)
        self.page = page
        self.ids = ids
        self.query = query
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
            self._found.setdefault(str(missing), missing)

    def check(self) -> None:
        for first in self._found.values():
            first.each = list(self._found.values())
            raise first
