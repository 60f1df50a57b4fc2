"""Reading users' CSV files and workbooks into rows that know their place."""

import csv
import io
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from accesstariff.core.tables.doubts import Merged, Unreadable
from accesstariff.core.tables.text import NOT_TEXT, clean, decode, delimiter_of, refuse_garbled, short_lines
from accesstariff.core.tables.unpacking import MB, Member, unpacked
from accesstariff.core.tables.workbooks import visible_sheets
from accesstariff.core.values.cells import Parser, T, percent, slug
from accesstariff.core.values.errors import Refusal

WORKBOOKS = {".xlsx", ".xlsm", ".xls", ".ods"}
LARGEST_TABLE = 100 * MB
HEADER_WITHIN = 30

_MARKUP = re.compile(r"\s*<(\?xml|!doctype|html|table|head|meta)\b", re.I)


class _WaryCells(dict[str, str]):
    """The cells of a row in which some are unreadable. Those are refused when they are asked for."""

    def __init__(self, cells: dict[str, str], refusal: Callable[[str, str], Refusal]) -> None:
        super().__init__(cells.items())
        self.refusal = refusal

    def __getitem__(self, column: str) -> str:
        text = super().__getitem__(column)
        if isinstance(text, Unreadable):
            raise self.refusal(column, text.cause)
        return text

    def get(self, column: str, default: Any = None) -> Any:
        return self[column] if column in self else default  # noqa: SIM401


@dataclass(frozen=True)
class Row:
    source: str
    number: int
    cells: dict[str, str]

    def __post_init__(self) -> None:
        if any(isinstance(text, Unreadable) for text in self.cells.values()):
            object.__setattr__(self, "cells", _WaryCells(self.cells, self.refusal))

    def refusal(self, column: str, cause: str) -> Refusal:
        return Refusal(f"{self.source}, row {self.number}, column {column}: {cause}")

    def get(self, column: str, parse: Parser[T]) -> T:
        value = self.optional(column, parse)
        if value is None:
            raise self.refusal(column, "A value is needed.")
        return value

    def optional(self, column: str, parse: Parser[T]) -> T | None:
        text = self.cells.get(column)
        try:
            value = parse(text) if text else None
        except ValueError as error:
            raise self.refusal(column, str(error)) from None
        if isinstance(text, Merged) and type(value) in (Decimal, int) and parse is not percent:
            cause = f"{text} is merged over several rows, so it may be for each or for all. Unmerge the cell."
            raise self.refusal(column, cause)
        return value


@dataclass(frozen=True)
class Grid:
    """The cells of one CSV file or one sheet of a workbook."""

    name: str
    source: str
    lines: list[list[str]]
    notes: tuple[str, ...] = ()  # of what was passed over, which the user must be told

    @cached_property
    def width(self) -> int:
        """Up to the last column that has anything in it."""
        return max((at for line in self.lines for at, cell in enumerate(line, 1) if cell), default=0)

    def rows(
        self,
        required: Collection[str],
        may_overflow: bool = False,
        stand_ins: Mapping[str, str] | None = None,
    ) -> Iterator[Row]:
        at, header = header_find(self.lines, required, self.source, stand_ins=stand_ins)
        for number, line in enumerate(self.lines[at + 1 :], at + 2):
            cells = dict.fromkeys(header, "") | dict(zip(header, line, strict=False))
            row = Row(self.source, number, cells)
            if any(line[len(header) :]) and not may_overflow:
                raise row.refusal(str(len(header) + 1), "The row has more cells than the header.")
            if any(line):
                yield row


def header_find(
    lines: Sequence[Sequence[str]],
    required: Collection[str],
    source: str,
    used: Collection[str] | None = None,
    stand_ins: Mapping[str, str] | None = None,
) -> tuple[int, list[str]]:
    """The place and names of the header, which may lie under titles. `used` columns must not repeat.

    A required column may be absent if the header has its stand-in.
    """
    candidates = [[slug(cell) for cell in line] for line in lines[:HEADER_WITHIN]] or [[]]
    at, header = max(enumerate(candidates), key=lambda found: len(set(found[1]) & set(required)))
    place = Row(source, at + 1, {})
    for number, cell in enumerate(lines[at] if lines else (), 1):
        if isinstance(cell, Unreadable):
            raise place.refusal(str(number), cell.cause)
    for column in required:
        if column not in header and (stand_ins or {}).get(column) not in header:
            raise place.refusal(column, f"This column is missing. The table needs {', '.join(required)}.")
    for column in filter(None, header if used is None else used):
        if header.count(column) > 1:
            raise place.refusal(column, "The header has this column twice.")
    return at, header


def read_grids(path: Path) -> list[Grid]:
    """The grids in a CSV file, a workbook, or an archive of them."""
    try:
        with TemporaryDirectory() as scratch:
            members = unpacked(path, path.name, Path(scratch), LARGEST_TABLE)
            return [grid for member in members for grid in _grids(member)]
    except OSError as error:
        raise Refusal(f"{path}: {error.strerror or error}.") from None


def notes_of(grids: Iterable[Grid]) -> list[str]:
    """What the user must be told of the grids, each thing once."""
    return list(dict.fromkeys(note for grid in grids for note in grid.notes))


def text_grid(name: str, source: str, text: str) -> Grid:
    """The grid in delimited text, whether saved or pasted."""
    if "\0" in text:
        raise Refusal(f"{source}: {NOT_TEXT}")
    lines = list(short_lines(io.StringIO(text, newline=None), source))
    refuse_garbled(lines, source)
    delimiter = delimiter_of(lines[:HEADER_WITHIN])
    if delimiter == "\t":  # Reports such as NANPA's pad their columns, quoted ones too.
        lines = [re.sub(r'" +\t', '"\t', line) for line in lines]
    rows: list[list[str]] = []
    try:
        for row in csv.reader(lines, delimiter=delimiter, strict=True, skipinitialspace=True):
            rows.append([clean(cell) for cell in row])
    except csv.Error as error:
        cause = f"The row cannot be read ({error}). Check its quotation marks."
        raise Refusal(f"{source}, row {len(rows) + 1}: {cause}") from None
    return Grid(name, source, rows)


def _grids(member: Member) -> list[Grid]:
    if member.kind == "workbook":
        sheets, of_workbook = visible_sheets(member.path, member.source)
        return [
            Grid(sheet.name, sheet.source, list(sheet.rows()), (*of_workbook, *sheet.notes()))
            for sheet in sheets
        ]
    text = decode(member.path.read_bytes())
    if text is None:
        raise Refusal(f"{member.source}: {NOT_TEXT}")
    if _MARKUP.match(text):
        raise Refusal(
            f"{member.source}: This is a web page or XML, whatever its name says. Open it in a spreadsheet "
            "program, and save it as XLSX."
        )
    return [text_grid(Path(member.name).stem, member.source, text)]
