"""A workbook's cells as the text that the spreadsheet shows."""

import re
import zipfile
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from accesstariff.core.tables.text import clean
from accesstariff.core.tables.unpacking import MB, refusing_damage
from accesstariff.core.values.errors import Refusal

LARGEST_UNPACKED = 1000 * MB
MOST_CELLS = 25_000_000

_BUILT_IN_PERCENT = {"9", "10"}
_RELATION = "{http://schemas.openxmlformats.org/officeDocument/2006/relationships}id"
_PLACE = re.compile(rb'r="([A-Z]+)(\d+)"')

Place = tuple[int, int]


def workbook_sheets(path: Path, source: str) -> Iterator[tuple[str, Iterator[list[str]]]]:
    """The name and rows of each sheet that has any."""
    from python_calamine import CalamineError, CalamineWorkbook

    faults = CalamineError, ElementTree.ParseError, LookupError
    with (
        refusing_damage(f"{source}: The workbook cannot be read", *faults),
        zipfile.ZipFile(path) as archive,
        path.open("rb") as file,
    ):
        if sum(entry.file_size for entry in archive.infolist()) > LARGEST_UNPACKED:
            raise Refusal(f"{source}: It unpacks to more than {LARGEST_UNPACKED // MB:,} MB. Save it as CSV.")
        book = CalamineWorkbook.from_filelike(file)
        styles = _percent_styles(archive)
        for name, part in _sheet_parts(archive).items():
            percents, errors = _marked_cells(archive.read(part), styles, f"{source}, sheet {name}")
            if rows := book.get_sheet_by_name(name).to_python(skip_empty_area=False):
                yield name, _texts(rows, percents, errors)


def _sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    relations = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    parts = {each.get("Id"): each.attrib["Target"].removeprefix("/xl/") for each in relations}
    sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind("{*}sheets/{*}sheet")
    return {sheet.attrib["name"]: f"xl/{parts[sheet.get(_RELATION)]}" for sheet in sheets}


def _percent_styles(archive: zipfile.ZipFile) -> list[int]:
    if "xl/styles.xml" not in archive.namelist():
        return []
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    formats = _BUILT_IN_PERCENT | {
        each.get("numFmtId")
        for each in styles.iterfind("{*}numFmts/{*}numFmt")
        if "%" in re.sub(r'"[^"]*"|\\.', "", each.get("formatCode", ""))
    }
    return [
        at for at, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")) if style.get("numFmtId") in formats
    ]


def _marked_cells(xml: bytes, percent_styles: list[int], source: str) -> tuple[set[Place], set[Place]]:
    """The cells shown as percentages, and those that show an error. Calamine gives 0.45 and a blank."""

    def having(attribute: str) -> set[Place]:
        tags = re.finditer(rb"<(?:\w+:)?c [^>]*\b" + attribute.encode() + rb"[^>]*>", xml)
        return {_place(*found.groups()) for tag in tags if (found := _PLACE.search(tag[0]))}

    if corner := re.search(rb'dimension ref="\w+:([A-Z]+)(\d+)"', xml[:5000]):
        rows, columns = _place(*corner.groups())
        if rows * columns > MOST_CELLS:
            cell = b"".join(corner.groups()).decode()
            raise Refusal(
                f"{source}: The sheet reaches to {cell}, over {MOST_CELLS:,} cells. Save it as CSV."
            )
    styles = "|".join(map(str, percent_styles))
    percents = having(f's="(?:{styles})"') if styles else set()
    errors = having('t="e"') if b't="e"' in xml else set()
    return percents, errors


def _place(letters: bytes, row: bytes) -> Place:
    """The row and column of a cell such as AB12, counted from 0."""
    column = 0
    for letter in letters:
        column = 26 * column + letter - ord("A") + 1
    return int(row) - 1, column - 1


def _texts(rows: list[list[Any]], percents: set[Place], errors: set[Place]) -> Iterator[list[str]]:
    # Calamine gives midnight as a bare date, even among times of day.
    timed = {at for row in rows for at, cell in enumerate(row) if type(cell) is datetime}

    def text(place: Place, cell: Any) -> str:
        if place in errors:
            return "#ERROR"
        if type(cell) in (int, float):
            # A spreadsheet shows 15 digits, and those are what the user typed.
            number = Decimal(f"{cell:.15g}")
            return f"{number.scaleb(2):f}%" if place in percents else f"{number:f}"
        if type(cell) is date and place[1] in timed:
            return str(datetime.combine(cell, time()))
        if isinstance(cell, timedelta):
            hours, rest = divmod(cell, timedelta(hours=1))
            return f"{hours}:{str(rest).removeprefix('0:')}"
        return clean(str(cell))

    for number, row in enumerate(rows):
        yield [text((number, at), cell) for at, cell in enumerate(row)]
