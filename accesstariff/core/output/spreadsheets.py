"""Writing CSV files and workbooks in which users' text stays text."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from itertools import chain
from typing import Any

from django.utils import timezone

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
WIDEST = 420  # pixels

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")


@dataclass(frozen=True)
class Worksheet:
    name: str
    header: Sequence[str]
    rows: Iterable[Sequence[Any]]


def csv_lines(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> Iterator[str]:
    buffer = io.StringIO()
    writer = csv.writer(buffer)
    for row in chain([header], rows):
        writer.writerow(map(_csv_cell, row))
        yield buffer.getvalue()
        buffer.seek(0)
        buffer.truncate()


def _csv_cell(value: object) -> object:
    if isinstance(value, Decimal):
        return f"{value:f}"
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value


def unguarded(cell: str) -> str:
    """A cell of a CSV file that we wrote, without the apostrophe that kept it from being a formula."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell[1:]) else cell


def workbook(*worksheets: Worksheet, may_be_long: bool = False) -> bytes:
    """An XLSX file. With `may_be_long`, rows are kept on the disk as they are written, which is slower."""
    from xlsxwriter import Workbook

    buffer = io.BytesIO()
    options = {"constant_memory": True} if may_be_long else {"in_memory": True}
    with Workbook(buffer, options) as book:
        formats: dict[str, Any] = {}

        def style(pattern: str) -> Any:
            if pattern not in formats:
                formats[pattern] = book.add_format({"num_format": pattern})
            return formats[pattern]

        for worksheet in worksheets:
            sheet = book.add_worksheet(worksheet.name)
            heading = book.add_format({"bold": True, "bottom": 1})
            for column, title in enumerate(worksheet.header):
                sheet.write_string(0, column, title, heading)
            for line, row in enumerate(worksheet.rows, 1):
                if may_be_long:
                    sheet.autofit(WIDEST)  # to the row before, which is about to leave memory
                for column, value in enumerate(row):
                    _write_cell(sheet, (line, column), value, style)
            sheet.freeze_panes(1, 0)
            sheet.autofit(WIDEST)
    return buffer.getvalue()


def _write_cell(sheet: Any, at: tuple[int, int], value: object, style: Callable[[str], object]) -> None:
    if isinstance(value, datetime):
        local = timezone.make_naive(value) if timezone.is_aware(value) else value
        sheet.write_datetime(*at, local, style("yyyy-mm-dd hh:mm"))
    elif isinstance(value, date):
        sheet.write_datetime(*at, value, style("yyyy-mm-dd"))
    elif isinstance(value, bool):
        sheet.write_string(*at, "yes" if value else "no")
    elif isinstance(value, Decimal | int):
        decimals = f"{Decimal(value):f}".partition(".")[2]
        pattern = f"#,##0.{'0' * len(decimals)}" if decimals else "0"
        sheet.write_number(*at, value, style(pattern))
    elif value is not None:
        sheet.write_string(*at, str(value))
