"""Bits of a sheet's margins that a scan has shuffled in among its text."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence

from carriers.documents.readers.dates import DATE
from carriers.documents.readers.margins import is_sentence

HEAD = 10  # lines of print that may stand above a sheet's first heading

_CHAPTER = re.compile(r"[-\s]*(\d{1,2})\.\s+_?[A-Z]")
_PLACE = re.compile(
    r"[A-Z][a-z]+( [A-Z][a-z]+)?, [A-Z][a-z]+( [A-Z][a-z]+)?"
)  # a commission's city and state
_STAMP = re.compile(
    r"accepted for filing|office of the secretary|approved effective|\b[a-z]+ [a-z]\. [a-z]+ secretary"
    r"|^\W*(?-i:Issued [Bb]y).*|\S*\\\S+\.docx?"
    r"|^(?-i:[A-Z]{2} ?(?:19|20)\d\d-\d+)$",  # a transmittal's number, by state and year
    re.I,
)


def _key(line: str) -> str:
    return " ".join(re.findall(r"\w+", line.casefold()))


def strays(sheets: Sequence[Sequence[str]], running: Collection[str]) -> list[set[int]]:
    """For each sheet's lines, the places of those that are running heads or parts of a stamp."""
    chapters = defaultdict(set)
    for lines in sheets:
        for at, chapter in _above_heading(lines):
            chapters[_key(lines[at])].add(chapter)
    # What stands above the headings of several chapters belongs to none of them.
    heads = {key for key, found in chapters.items() if len(found) > 2} | set(map(_key, running))
    # A stamp's city stands alone on many sheets.
    places = Counter(_key(line) for lines in sheets for line in set(lines) if _PLACE.fullmatch(line.strip()))
    heads |= {key for key, count in places.items() if count > 4}
    phrases = sorted((key for key in heads if " " in key and len(key) > 6), key=len, reverse=True)
    # The first sheet's own words name the company and the tariff.
    return [set(), *(_strays(lines, phrases) for lines in sheets[1:])][: len(sheets)]


def _above_heading(lines: Sequence[str]) -> Iterator[tuple[int, str]]:
    filled = [at for at, line in enumerate(lines) if line.strip()][:HEAD]
    for count, at in enumerate(filled):
        if heading := _CHAPTER.match(lines[at]):
            yield from ((above, heading[1]) for above in filled[:count] if not is_sentence(lines[above]))
            return


def _strays(lines: Sequence[str], phrases: Sequence[str]) -> set[int]:
    found = {at for at, chapter in _above_heading(lines) if _key(lines[at]) == f"section {chapter}"}
    filled = [at for at, line in enumerate(lines) if line.strip()]
    found |= {at for at in filled if _is_stray(lines[at].strip(), phrases)}
    for above, at, below in zip([-1, *filled], filled, [*filled[1:], -1], strict=False):
        is_date = DATE.search(lines[at]) and not re.search(r"\w\w", DATE.sub("", lines[at]))
        if (is_date or _key(lines[at]) == "approved") and found & {above, below}:
            found.add(at)
    return found


def _is_stray(line: str, phrases: Sequence[str]) -> bool:
    if len(line) > 160 or line.endswith((".", ",")) or "\t" in line or line[0].islower():
        return False
    undated = _key(DATE.sub("", line))
    rest = _key(DATE.sub("", _STAMP.sub("", line)))
    for phrase in phrases:
        rest = rest.replace(phrase, "")
    return rest != undated and rest.strip() in ("", "s")  # a running head may gain a plural
