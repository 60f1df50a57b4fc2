"""Reading users' CSV files and workbooks into rows that know their place."""

import codecs
import csv
import io
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any

from accesstariff.core.errors import Refusal
from accesstariff.core.tables.cells import Parser, T, slug

WORKBOOKS = {".xlsx", ".xlsm", ".xls", ".ods"}
DELIMITERS = ",;\t|"
HEADER_WITHIN = 30


@dataclass(frozen=True)
class Row:
    source: str
    number: int
    cells: dict[str, str]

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
            return parse(text) if text else None
        except ValueError as error:
            raise self.refusal(column, str(error)) from None


@dataclass(frozen=True)
class Grid:
    """The cells of one CSV file or one sheet of a workbook."""

    name: str
    source: str
    lines: list[list[str]]

    def rows(self, required: Collection[str]) -> Iterator[Row]:
        at, header = self._header(required)
        for number, line in enumerate(self.lines[at + 1 :], at + 2):
            row = Row(self.source, number, dict.fromkeys(header, "") | dict(zip(header, line, strict=False)))
            if any(line[len(header) :]):
                raise row.refusal(str(len(header) + 1), "The row has more cells than the header.")
            if any(line):
                yield row

    def _header(self, required: Collection[str]) -> tuple[int, list[str]]:
        candidates = [[slug(cell) for cell in line] for line in self.lines[:HEADER_WITHIN]] or [[]]
        at, header = max(enumerate(candidates), key=lambda found: len(set(found[1]) & set(required)))
        place = Row(self.source, at + 1, {})
        for column in required:
            if column not in header:
                raise place.refusal(column, f"This column is missing. The table needs {', '.join(required)}.")
        for column in filter(None, header):
            if header.count(column) > 1:
                raise place.refusal(column, "The header has this column twice.")
        return at, header


def read_grids(path: Path) -> list[Grid]:
    try:
        if path.suffix.lower() in WORKBOOKS:
            return _workbook(path)
        return [text_grid(path.stem, path.name, decode(path.read_bytes()))]
    except OSError as error:
        raise Refusal(f"{path}: {error.strerror or error}.") from None


def text_grid(name: str, source: str, text: str) -> Grid:
    """The grid in delimited text, whether saved or pasted."""
    if "\0" in text:
        raise Refusal(f"{source}: This is not a text file. Save it as CSV or XLSX.")
    head = text.splitlines()[:HEADER_WITHIN]
    delimiter = max(DELIMITERS, key=lambda mark: sum(mark in line for line in head))
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, strict=True)
    try:
        return Grid(name, source, [[cell.strip() for cell in line] for line in reader])
    except csv.Error as error:
        raise Refusal(f"{source}, row {reader.line_num}: The row cannot be read ({error}).") from None


def decode(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", errors="replace")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252", errors="replace")


def _workbook(path: Path) -> list[Grid]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        book = CalamineWorkbook.from_path(path)
        sheets = {name: book.get_sheet_by_name(name).to_python(False) for name in book.sheet_names}
    except CalamineError as error:
        raise Refusal(f"{path.name}: The workbook cannot be read ({error}).") from None
    return [
        Grid(name, f"{path.name}, sheet {name}", [[_cell_text(cell) for cell in line] for line in lines])
        for name, lines in sheets.items()
        if lines
    ]


def _cell_text(cell: Any) -> str:
    # A spreadsheet shows 15 digits, and those are what the user typed.
    return f"{Decimal(f'{cell:.15g}'):f}" if isinstance(cell, float) else str(cell).strip()
