"""Asking first, about an entry that may be right but is more often a slip."""

from collections.abc import Iterable
from hashlib import sha256

from accesstariff.core.values.errors import Refusal


class Question(Refusal):
    """Nothing was recorded. The same call with `confirmed` goes through."""

    def __init__(self, doubts: list[str]) -> None:
        super().__init__("\n".join(doubts))
        self.doubts = doubts

    @property
    def digest(self) -> str:
        """A screen sends it back, so that a yes answers only what was asked."""
        return sha256(str(self).encode()).hexdigest()


def ask_first(doubts: Iterable[str], *, confirmed: bool) -> None:
    """Raises a `Question` if there are doubts that the user has not answered."""
    if confirmed:
        return
    found = list(dict.fromkeys(doubts))
    if found:
        raise Question(found)
