"""The line that names a sheet, such as "2nd Revised Sheet No. 44.1", in the styles that commissions use."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

_UNITS = (
    "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth thirteenth "
    "fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth"
).split()
_TENS = "twent thirt fort fift sixt sevent eight ninet".split()
_SPELLED = {
    **{word: level for level, word in enumerate(_UNITS, 1)},
    **{f"{stem}ieth": 10 * tens for tens, stem in enumerate(_TENS, 2)},
    **{
        f"{stem}y{word}": 10 * tens + units
        for tens, stem in enumerate(_TENS, 2)
        for units, word in enumerate(_UNITS[:9], 1)
    },
}

# Scans turn "1st" into "Ist" or "1s1", "6th" into "61h", and one letter of "Original" into another.
ORDINAL = (
    rf"(?:\d{{1,3}} ?(?:s[t1]|nd|rd|[t1]h)|\d{{1,3}}d|[il]1?st"
    rf"|(?:(?:{'|'.join(_TENS)})y[- ]?)?(?:{'|'.join(_UNITS)})|(?:{'|'.join(_TENS)})ieth)"
)
ORIGINAL = r"(?:o(?:ri|n)gina[lt1]\b|orig\b\.?)"
REVISED = r"(?:revi[sg][ec]d|revision(?: of)?|rev\b\.?)"
NUMBER = r"(?:[A-Z]{1,3}-?)?\d{1,5}(?:[.-]\d{1,4}){0,4}(?:[.-]?[A-Z]\b)?"
PARTS = r"(?:title|index|preface|contents|check)"
STAND_IN = "Unnumbered"

_LEVEL = rf"(?P<level>{ORIGINAL}|(?:{ORDINAL} ?|\d\S{{0,3}} )?{REVISED})"
_SHEET = r"(?P<word>sh[ec]{2}t?|page|leaf)"
_WORDED = rf"(?:{PARTS}|{STAND_IN})(?: {NUMBER})?"
_NUMBERED = rf"\s*(?:n[ou]\w{{0,2}}ber|no\b\.?|no(?=\d)|#)?[\s:]*(?P<number>{NUMBER}|{_WORDED})(?![\w%]|\.\d)"
_NAME = rf"(?:(?P<part>{PARTS})\s+|(?:[A-Z][a-z]{{0,3}}\.\s?){{2,6}})?{_SHEET}"

_LEVEL_FIRST = re.compile(
    rf"(?<!\w){_LEVEL}\s+{_NAME}(?:{_NUMBERED}|(?P<garbled>\s*n[uw]m\S*(?: \S*\d\S*| \|)?)|\b)", re.I
)
_NUMBER_FIRST = re.compile(rf"(?<!\w){_NAME}(?:{_NUMBERED}|\b)", re.I)
_LEVEL_AFTER = re.compile(
    rf"(?:(?<!eding )\b(?P<counter>release|revision|rev\.)\s*(?:no\.?)?[\s:]*(?P<count>\d{{1,3}})"
    rf"|(?:^[,\s]*|\s\s|\t|(?<=[a-z]) (?-i:(?=[A-Z\d])))(?P<level>{ORIGINAL}|{ORDINAL} ?{REVISED}))"
    r"\s*(?:$|\s\s|\t|cancel|super[sc]ed|replac)",
    re.I,
)
_SECTION = re.compile(r"\b(?:Section|SECTION):?\s+(?:N[oO]\.\s*)?([A-Z]?\d{1,3}|[A-Z])[\s,–-]*(?:$|\s\s|\t)")
_CANCELS = r"(?:cancel\w*|replac\w+|super[sc]ed\w+|in lieu of)"
_LEADS_TO_REFERENCE = re.compile(rf"(?:(?i:\b{_CANCELS}|\bsee)|\b(?:on|to|from|in|of|at|and))[\s:(]*$")
_PROSE = re.compile(r"\b[a-z]{2,} [a-z]{4,}\b|\b[a-z]{4,} [a-z]{2,}\b")
CANCELS_LINE = re.compile(rf"\W*{_CANCELS}\b.{{0,30}}\b(?:sheet|page|leaf|revision)\b.{{0,20}}$", re.I)

NEARBY = 4  # lines that one header may spread over
LONGEST_LINE = 400


@dataclass(frozen=True)
class Header:
    line: int
    word: str
    number: str  # empty where it is garbled
    level: int | None
    remnant: str = ""  # what stands in place of a garbled number
    section: str = ""


def revision_level(words: str) -> int | None:
    """0 for "Original", 2 for "2nd Revised" or "Second Revision"; None where the ordinal is illegible."""
    if re.match(ORIGINAL, words, re.I):
        return 0
    ordinal = re.sub(rf"{REVISED}|[-\s]", "", words.lower())
    if re.fullmatch("[il]1?st", ordinal):
        return 1
    # A bare "15" is often a scanned "1st", so only one digit may go without its ending.
    digits = re.fullmatch(r"(\d+?)(?:s[t1]|nd|rd|d|[t1]h)|(\d)", ordinal)
    return int(digits[1] or digits[2]) if digits else _SPELLED.get(ordinal)


def kept_number(number: str, part: str = "") -> str:
    """A number as it is kept: "44A", "Title", "Index 6-2"."""
    return f"{part} {number}".strip().title()


def may_belong_to_header(line: str) -> bool:
    """Whether `line` gives a section or a revision, as a header of several lines does."""
    return bool(_SECTION.search(line) or _LEVEL_AFTER.search(line)) and not _PROSE.search(line)


def find_headers(lines: Sequence[str]) -> list[Header]:
    """The headers among `lines`. A bare "Sheet 12" counts only where no header names a revision."""
    found = list(_headers(lines))
    headers: list[Header] = []
    with_revision = [header for header, is_bare in found if not is_bare]
    for header in with_revision or [header for header, _ in found]:
        if not headers or not _repeats(header, headers[-1]):
            headers.append(header)
    return headers


def _repeats(header: Header, last: Header) -> bool:
    return bool(header.number) and header.number == last.number and header.line - last.line <= NEARBY


def _headers(lines: Sequence[str]) -> Iterator[tuple[Header, bool]]:
    filled = [
        (at, re.sub(r"(?<=\d)[–—](?=\d)", "-", line.strip())) for at, line in enumerate(lines) if line.strip()
    ]
    for place, (at, line) in enumerate(filled):
        match = len(line) < LONGEST_LINE and (_LEVEL_FIRST.search(line) or _NUMBER_FIRST.search(line))
        above = [text for _, text in filled[max(place - NEARBY, 0) : place]]
        if not match or _is_reference(match, above[-1] if above else ""):
            continue
        below = [text for _, text in filled[place + 1 : place + 3]]
        found = match.groupdict(default="")
        number = kept_number(found["number"], found["part"])
        if "level" in found:
            level = revision_level(found["level"])
            is_bare = False
        else:
            level = _level_apart([line[match.end() :], *below, *above[-1:]])
            is_bare = level is None
        is_named = (
            found["number"] or found.get("garbled") or number == "Title" or (number and "level" in found)
        )
        if not is_named or (is_bare and not _stands_alone(match)):
            continue
        around = [line[: match.start()], *above[-1:], *below[:1], *above[::-1], *below]
        section = next((each[1] for each in map(_SECTION.search, around) if each), "")
        word = "Page" if found["word"].lower() == "page" else "Sheet"
        yield Header(at, word, number, level, found.get("garbled", ""), section), is_bare


def _is_reference(match: re.Match[str], above: str) -> bool:
    """Whether the words speak of another sheet: "Cancels Original Page 4", "moved to Sheet 9."."""
    before = match.string[: match.start()]
    after = match.string[match.end() :]
    return bool(
        _LEADS_TO_REFERENCE.search(before if before.strip() else above)
        or re.search(rf"\b{_CANCELS}\b.{{0,20}}$", before, re.I)
        or _PROSE.search(before)
        or re.match(r"\.(?!\S)|\s+[a-z]{2,} [a-z]{2,}|, [a-z]{2,} [a-z]", after)
    )


def _stands_alone(match: re.Match[str]) -> bool:
    before = match.string[: match.start()]
    after = match.string[match.end() :]
    is_apart = not before or before.endswith(("  ", "\t"))
    return is_apart and "..." not in before and after.strip().lower() in ("", "(continued)")


def _level_apart(lines: Sequence[str]) -> int | None:
    """A level printed apart from the number: "Revision: 2", "1st Revised", or "Release 1" for an original."""
    for line in lines:
        if match := _LEVEL_AFTER.search(line):
            if match["level"]:
                return revision_level(match["level"])
            count = int(match["count"])
            return max(count - 1, 0) if match["counter"].lower() == "release" else count
    return None
