"""Three-way merges of text: what two sides each changed in one base, put together."""

import re
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from itertools import pairwise
from typing import NamedTuple

from carriers.tariffs.rules.redline import ALIKE, paired, paragraphs

_PARAGRAPH_NUMBER = re.compile(r"(?:## )?\s*(\d+(?:\.\w+)+|\(\w{1,4}\)|\w{1,3}\.)\.?\s")


class Versions(NamedTuple):
    """One paragraph as each has it. None where it is absent."""

    base: str | None
    ours: str | None
    theirs: str | None


def aligned(base: str, ours: str, theirs: str) -> Iterator[Versions]:
    """Every paragraph of the three texts, in reading order."""
    old = paragraphs(base)
    our_forms, our_additions = _traced(old, paragraphs(ours))
    their_forms, their_additions = _traced(old, paragraphs(theirs))
    for at in range(len(old) + 1):
        yield from _additions(our_additions[at], their_additions[at])
        if at < len(old):
            yield Versions(old[at], our_forms[at], their_forms[at])


def _traced(old: Sequence[str], new: Sequence[str]) -> tuple[list[str | None], list[list[str]]]:
    """What became of each old paragraph, and what was added before each and at the end."""
    forms: list[str | None] = []
    additions: list[list[str]] = [[] for _ in range(len(old) + 1)]
    for old_at, new_at in paired(old, new):
        if old_at is not None:
            forms.append(None if new_at is None else new[new_at])
        elif new_at is not None:
            additions[len(forms)].append(new[new_at])
    return forms, additions


def _additions(ours: list[str], theirs: list[str]) -> Iterator[Versions]:
    """What both added in one place. Two that are alike, or have one number, are the same paragraph."""
    for their_at, our_at in paired(theirs, ours):
        own = None if our_at is None else ours[our_at]
        other = None if their_at is None else theirs[their_at]
        if own and other and not _are_one(own, other):
            yield Versions(None, None, other)
            yield Versions(None, own, None)
        else:
            yield Versions(None, own, other)


def _are_one(one: str, other: str) -> bool:
    numbers = [match[1] for text in (one, other) if (match := _PARAGRAPH_NUMBER.match(text))]
    if len(numbers) == 2:
        return numbers[0] == numbers[1]
    return likeness(one, other) >= ALIKE


def likeness(one: str, other: str) -> float:
    """The share of their words that two paragraphs have in common."""
    return SequenceMatcher(None, one.split(), other.split()).ratio()


def spliced(base: str, ours: str, theirs: str, *, between: str) -> str | None:
    """Both sides' edits to the pieces that the pattern `between` separates. None if two edits meet."""
    old, *sides = (re.split(f"({between})", text) for text in (base, ours, theirs))
    edits = sorted(
        {
            (start, end, tuple(side[new_start:new_end]))
            for side in sides
            for tag, start, end, new_start, new_end in SequenceMatcher(None, old, side).get_opcodes()
            if tag != "equal"
        }
    )
    if any(start <= end for (_, end, _), (start, _, _) in pairwise(edits)):
        return None
    for start, end, pieces in reversed(edits):
        old[start:end] = pieces
    return "".join(old)
