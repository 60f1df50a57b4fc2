"""The check sheet's list of sheets and their revisions."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby

from carriers.documents.readers.headers import (
    NUMBER,
    ORDINAL,
    ORIGINAL,
    PARTS,
    REVISED,
    kept_number,
    revision_level,
)
from carriers.documents.readers.sequence import successors

Entry = tuple[str, int | None]

_HEADING = re.compile(
    r"\W*(?:[\d.]+\s+)?check\s?(?:sh[ec]{2}t|page|list)s?\b(?!.*(?:\d|\.\.\.)).{0,16}$", re.I
)
_STARS = r"[*%®™]*"
_SHEET = rf"(?:(?P<part>{PARTS}) )?(?P<number>{NUMBER}|title)(?: page| sheet)?{_STARS}"
_LEVEL = rf"(?P<level>{ORIGINAL}|{ORDINAL}(?: ?{REVISED}|\b)|(?:\S{{1,4}} ?)?revi[sg][ec]d){_STARS}"
_ENTRY = re.compile(rf"(?<!\S)(?:(?P<section>\d{{1,3}})\s+)??{_SHEET}[\s.*]+{_LEVEL}", re.I)
_COLUMN_HEADS = re.compile(r"(?:(?:sheet|page|leaf)(?: no\.)?\s+rev(?:ision|\.)(?: no\.)?\s*)+", re.I)
_ENTRY_IN_DIGITS = re.compile(rf"(?<!\S){_SHEET}\s+(?P<level>\d{{1,2}}){_STARS}(?!\S)", re.I)
# One column's revision may share its line with the next column's number.
_LONE_SHEET = re.compile(rf"(?:{_LEVEL}\s+)?{_SHEET}", re.I)
_LONE_LEVEL = re.compile(rf"{_LEVEL}(?:\s+{_SHEET})?", re.I)
_SECTION = re.compile(r"section\s+(\w{1,3})(?:\s*\(cont.*)?", re.I)


def is_check_sheet(lines: Sequence[str]) -> bool:
    """Whether a sheet is headed as a check sheet, or is plainly one whose heading is garbled."""
    is_headed = any(_HEADING.match(line) for line in lines)
    return len(check_sheet_entries(lines)) >= (1 if is_headed else 10)


def check_sheet_entries(lines: Sequence[str], *, by_section: bool = False) -> list[Entry]:
    """`by_section` is for tariffs whose numbering restarts in each section."""
    filled = [line.strip() for line in lines if line.strip()]
    columns: dict[int, list[Entry]] = defaultdict(list)
    section = ""
    pattern = _ENTRY
    for line in filled:
        if _COLUMN_HEADS.fullmatch(line) and not any(map(_ENTRY.search, filled)):
            pattern = _ENTRY_IN_DIGITS
        if heading := _SECTION.fullmatch(line):
            section = heading[1].upper()
        for column, match in enumerate(pattern.finditer(line)):
            number = kept_number(match["number"], match["part"] or "")
            section = match.groupdict().get("section") or section
            if by_section and section and number[0].isdigit() and "-" not in number:
                number = f"{section}-{number}"
            level = int(match["level"]) if match["level"].isdigit() else revision_level(match["level"])
            columns[column].append((number, level))
    return [entry for column in [*columns.values(), *_columns_apart(filled)] for entry in _mended(column)]


def _columns_apart(lines: Sequence[str]) -> Iterator[list[Entry]]:
    """A scan may give a whole column of numbers, and only later the column of their revisions."""
    numbers = list(_stacks(lines, _LONE_SHEET))
    for levels in _stacks(lines, _LONE_LEVEL):
        if stack := next((stack for stack in numbers if len(stack) == len(levels)), None):
            numbers.remove(stack)
            yield [
                (kept_number(sheet["number"], sheet["part"] or ""), revision_level(level["level"]))
                for sheet, level in zip(stack, levels, strict=True)
            ]


def _stacks(lines: Sequence[str], pattern: re.Pattern[str]) -> Iterator[list[re.Match[str]]]:
    """Each run of three or more lines that fit the pattern."""
    for _, run in groupby(map(pattern.fullmatch, lines), bool):
        stack = [match for match in run if match]
        if len(stack) > 2:
            yield stack


def _mended(column: list[Entry]) -> Iterator[Entry]:
    """Restore a number that lost its point ("2942" after 294.1), or a digit ("231" between 280 and 282)."""
    previous = ""
    for (number, level), (following, _) in zip(column, [*column[1:], ("", None)], strict=False):
        expected = successors(previous) if previous else []
        if number not in expected:
            unpointed = [each for each in expected if each.replace(".", "") == number]
            bridging = [
                each for each in expected if following in successors(each) and following not in expected
            ]
            is_out_of_order = following not in successors(number)
            if unpointed:
                number = unpointed[0]
            elif bridging and is_out_of_order:
                number = bridging[0]
        previous = number
        yield number, level
