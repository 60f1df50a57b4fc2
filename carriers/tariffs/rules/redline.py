"""What changed between two texts, word by word."""

import re
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from itertools import zip_longest
from typing import Literal, NamedTuple

ALIKE = 0.5  # the share of words in common that makes one paragraph a rewording of another
MOST_WORDS = 2000  # beyond this, a faster and coarser match is used


class Run(NamedTuple):
    text: str
    change: Literal["kept", "added", "removed"] = "kept"


Cell = list[Run]
Rows = Sequence[Sequence[str]]


def paragraphs(text: str) -> list[str]:
    """The blocks between empty lines."""
    return [block.strip("\n").rstrip() for block in re.split(r"\n\s*\n", text) if block.strip()]


def paragraph_rows(paragraph: str) -> Rows:
    """A paragraph with tabs is a table. Any other is one cell."""
    if not re.search(r"\S *\t+ *\S", paragraph):
        return [[paragraph]]
    return [line.rstrip().split("\t") for line in paragraph.split("\n")]


def word_diff(old: str, new: str) -> Cell:
    """Both texts as one. Spacing is that of the new text, and is never itself a change."""
    before = re.findall(r"\S+\s*", old)
    after = re.findall(r"\S+\s*", new)
    runs = []
    for tag, old_start, old_end, new_start, new_end in _matcher(old.split(), new.split()).get_opcodes():
        removed = "".join(before[old_start:old_end])
        added = "".join(after[new_start:new_end])
        changes = [Run(added)] if tag == "equal" else [Run(removed, "removed"), Run(added, "added")]
        for run in changes:
            words = run.text.rstrip()
            if words:
                spacing = run.text.removeprefix(words) or " "
                runs += [Run(words, run.change), Run(spacing)]
    return runs[:-1]  # without the spacing after the last word


def rows_diff(old: Rows, new: Rows) -> list[list[Cell]]:
    """Two tables as one, row by row and cell by cell."""
    pairs = paired(["\t".join(row) for row in old], ["\t".join(row) for row in new])
    return [cells_diff(_cells(old, old_at), _cells(new, new_at)) for old_at, new_at in pairs]


def cells_diff(old: Sequence[str], new: Sequence[str]) -> list[Cell]:
    return [word_diff(*cells) for cells in zip_longest(old, new, fillvalue="")]


def paired(old: Sequence[str], new: Sequence[str]) -> Iterator[tuple[int | None, int | None]]:
    """The places of each old paragraph and its new form, in reading order. None stands for an absent one."""
    before = [tuple(text.split()) for text in old]
    after = [tuple(text.split()) for text in new]
    for tag, old_start, old_end, new_start, new_end in _matcher(before, after).get_opcodes():
        old_at = old_start
        new_at = new_start
        if tag == "replace":
            # Pair each old paragraph with the most similar of the new ones that are left.
            for at in range(old_start, old_end):
                candidates = range(new_at, new_end)
                likeness = {other: _matcher(before[at], after[other]).ratio() for other in candidates}
                best = max(likeness, key=likeness.__getitem__, default=None)
                if best is not None and likeness[best] >= ALIKE:
                    yield from zip_longest(range(old_at, at), range(new_at, best))
                    yield at, best
                    old_at = at + 1
                    new_at = best + 1
        yield from zip_longest(range(old_at, old_end), range(new_at, new_end))


def _matcher(old: Sequence[object], new: Sequence[object]) -> SequenceMatcher:
    return SequenceMatcher(None, old, new, autojunk=len(new) > MOST_WORDS)


def _cells(rows: Rows, at: int | None) -> Sequence[str]:
    return () if at is None else rows[at]
