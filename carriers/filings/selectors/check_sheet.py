"""The check sheet: every sheet with its revision, starred where the filing changes it."""

import re
from collections.abc import Collection, Iterator, Sequence
from itertools import chain, count
from math import ceil

from carriers.tariffs.models import SheetRevision
from carriers.tariffs.rules.numbering import revision_name, sheet_sort_key

COLUMNS = 3
ROWS = 32
UNKNOWN = "Not on record"

# The caption alone, or with words that only say which check sheet it is. "Checklist for orders" is none.
_CAPTION = re.compile(
    r"check[ -]?(sheet|page|list)s?"
    r"(\W+(cont(inued|['’]?d)?|no|sheet|page|section|part|of|for|to|the|this|tariff|[ivx]+|\d\w*))*\W*",
    re.I,
)

Levels = dict[str, int | None]  # revision numbers, by sheet number


def is_check_sheet(revision: SheetRevision) -> bool:
    return bool(_CAPTION.fullmatch(revision.title)) and not revision.is_withdrawn


def check_sheet_numbers(present: Sequence[str], first: str, all_numbers: Collection[str]) -> list[str]:
    """The check sheets that a tariff has, or else `first`, and inserts until every sheet has room."""
    if not (present or first):
        return []
    stem = re.sub(r"\.\d+$", "", present[-1] if present else first)
    taken = {sheet_sort_key(number) for number in all_numbers}
    candidates: Iterator[str] = (f"{stem}.{suffix}" for suffix in count(1))
    if not present:
        candidates = chain([first], candidates)
    spare = (number for number in candidates if sheet_sort_key(number) not in taken)
    numbers = list(present)
    while len({*all_numbers, *numbers}) > len(numbers) * COLUMNS * ROWS:
        numbers.append(next(spare))
    return numbers


def reissued_texts(
    levels: Levels, changed: Collection[str], next_levels: Levels, present: dict[str, str], word: str
) -> dict[str, str]:
    """The new text of each check sheet that would otherwise be wrong, by its number.

    `levels` has every sheet's revision number, and `changed` the sheets to star. `next_levels` has the
    number that each check sheet would take, in order. `present` has the texts that they have now.
    """
    reissued: Levels = {number: level for number, level in next_levels.items() if number not in present}
    while True:  # Reissuing one check sheet changes the one that lists it.
        texts = _texts(levels | reissued, {*changed, *reissued}, word, len(next_levels))
        new = dict(zip(next_levels, texts, strict=True))
        kept = [number for number in new if number not in reissued]
        wrong = [number for number in kept if _unstarred(new[number]) != _unstarred(present[number])]
        if not wrong:
            return {number: text for number, text in new.items() if number in reissued}
        reissued |= {number: next_levels[number] for number in wrong}


def _unstarred(text: str) -> str:
    return text.replace("*", "")


def _texts(levels: Levels, starred: Collection[str], word: str, sheets: int) -> list[str]:
    """The list of `levels`, by sheet number, spread evenly over that many `sheets`."""
    entries = [
        [number, (revision_name(levels[number]) or UNKNOWN) + ("*" if number in starred else "")]
        for number in sorted(levels, key=sheet_sort_key)
    ]
    lead = (
        f"Each {word.lower()} of this tariff is listed with its revision, as of the effective date below. "
        f"A star (*) marks those that this filing adds or revises."
    )
    per_sheet = ceil(len(entries) / sheets)
    shares = [entries[index * per_sheet : (index + 1) * per_sheet] for index in range(sheets)]
    return [f"{lead}\n\n{_table(share, word)}" for share in shares]


def _table(entries: list[list[str]], word: str) -> str:
    """Tab-separated rows, in which the entries run down one column and then the next."""
    height = max(ceil(len(entries) / COLUMNS), 1)
    columns = ceil(len(entries) / height)
    rows = [[cell for entry in entries[row::height] for cell in entry] for row in range(height)]
    return "\n".join("\t".join(row) for row in [[word, "Revision"] * columns, *rows])


def check_sheet_entries(text: str) -> dict[str, str]:
    """Each number on a computed check sheet, with the revision that it gives."""
    rows = [line.split("\t") for line in text.splitlines() if "\t" in line]
    if not rows or rows[0][1] != "Revision":
        return {}
    return {
        number: name.rstrip("*")
        for row in rows[1:]
        for number, name in zip(row[::2], row[1::2], strict=False)
    }
