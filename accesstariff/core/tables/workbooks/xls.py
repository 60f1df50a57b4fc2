"""Excel 97-2003 workbooks, read by xlrd."""

import io
import struct
from collections.abc import Iterator
from datetime import time, timedelta
from pathlib import Path
from typing import Any

import xlrd
from xlrd.compdoc import CompDoc, CompDocError

from accesstariff.core.tables.unpacking import MB, check_size
from accesstariff.core.tables.workbooks.formats import format_of, is_elapsed
from accesstariff.core.tables.workbooks.sheets import Place, Sheet
from accesstariff.core.values.errors import Refusal

# xlrd trusts what it reads, so damage shows in many ways.
FAULTS = (
    *(xlrd.XLRDError, CompDocError, struct.error),
    *(AssertionError, LookupError, ArithmeticError, AttributeError, TypeError),
)
LARGEST = 50 * MB

# Records of [MS-XLS], section 2.4.
_FORMULA = 0x0006
_END = 0x000A
_FILE_PASS = 0x002F
_BOUND_SHEET = 0x0085
_RECALC_ID = 0x01C1
_BLANK_RESULT = b"\x03\0\0\0\0\0\xff\xff"


def sheets(path: Path, source: str) -> Iterator[Sheet]:
    check_size(source, path.stat().st_size, LARGEST)
    content = path.read_bytes()
    log = io.StringIO()
    container = CompDoc(content, logfile=log)
    stream = container.get_named_stream("Workbook") or container.get_named_stream("Book") or b""
    header = dict(_records(stream, 0))
    was_calculated = any(header.get(_RECALC_ID, b"")[4:])  # it names the engine that last did so
    if _FILE_PASS in header or any(entry.name == "EncryptedPackage" for entry in container.dirlist):
        raise Refusal(f"{source}: The workbook has a password. Save it without one.")
    if not stream:
        raise ValueError("it is an Office file of another kind")
    # Of worksheets, and not charts, as xlrd counts them.
    starts = [
        int.from_bytes(data[:4], "little")
        for kind, data in _records(stream, 0)
        if kind == _BOUND_SHEET and not data[5]
    ]
    book = xlrd.open_workbook(
        file_contents=stream, formatting_info=True, ragged_rows=True, on_demand=True, logfile=log
    )
    for at, start in enumerate(starts):
        read = book.sheet_by_index(at)
        sheet = Sheet(read.name, source, is_hidden=bool(read.visibility))
        if not sheet.is_hidden:
            _fill(sheet, read, book)
            if not was_calculated:
                for place in _formulas_without_results(stream, start):
                    sheet.mark_uncalculated(place, "")
        book.unload_sheet(at)
        yield sheet


def _fill(sheet: Sheet, read: Any, book: Any) -> None:
    patterns = [getattr(book.format_map.get(xf.format_key), "format_str", "") or "" for xf in book.xf_list]
    for row in range(read.nrows):
        values = []
        for column, cell in enumerate(read.row(row)):
            value = cell.value
            if cell.ctype == xlrd.XL_CELL_ERROR:
                sheet.mark_error((row, column), xlrd.error_text_from_code.get(value, ""))
            elif cell.ctype == xlrd.XL_CELL_BOOLEAN:
                value = bool(value)
            elif cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
                pattern = patterns[cell.xf_index]
                if found := format_of(pattern):
                    sheet.formats[row, column] = found
                elif cell.ctype == xlrd.XL_CELL_DATE or is_elapsed(pattern):
                    value = _moment(value, pattern, book.datemode)
            if value != "":
                sheet.reach(row, column)
            values.append(value)
        while values and values[-1] == "":
            values.pop()
        sheet.values.append(values)
    sheet.hidden_rows = {row for row, info in read.rowinfo_map.items() if info.hidden}
    sheet.hidden_columns = {
        column for column, info in read.colinfo_map.items() if info.hidden or not info.width
    }
    sheet.merged = {(top, left): below - 1 for top, below, left, _ in read.merged_cells}


def _moment(days: float, pattern: str, epoch: int) -> Any:
    """A length of time, a time of day, a date, or both."""
    if not 0 <= days < 2_900_000:  # no day of the calendar
        return days
    if is_elapsed(pattern):
        return timedelta(milliseconds=round(days * 86_400_000))
    moment = xlrd.xldate_as_datetime(days, epoch)
    if days < 1:
        return moment.time()
    return moment.date() if moment.time() == time() else moment


def _formulas_without_results(stream: bytes, start: int) -> Iterator[Place]:
    """xlrd gives only a formula's result, and a program that cannot calculate saves 0 or a blank."""
    for kind, data in _records(stream, start):
        if kind == _FORMULA and data[6:14] in (bytes(8), _BLANK_RESULT):
            row, column = struct.unpack_from("<HH", data)
            yield row, column


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """Those of the workbook's header, or of one sheet."""
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        if kind == _END:
            return
        yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size
