"""Delimited text in whatever encoding it was saved."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from accesstariff.core.values.errors import Refusal

DELIMITERS = ",;\t|"
LONGEST_LINE = 100_000

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a"))
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')  # how exports keep a spreadsheet from dropping a leading zero


def _as_windows(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", errors="replace"), error.end


codecs.register_error("as-windows", _as_windows)


def encoding_of(head: bytes) -> tuple[str, str]:
    """The codec and the error handler for a file that begins so. What is not UTF-8 is Windows-1252."""
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16", "replace"
    for codec, high_bytes, low_bytes in (
        ("utf-16-le", head[1:64:2], head[:64:2]),
        ("utf-16-be", head[:64:2], head[1:64:2]),
    ):
        if high_bytes.count(0) > len(high_bytes) / 2 and 0 not in low_bytes:
            return codec, "replace"
    return "utf-8-sig", "as-windows"


def decode(content: bytes) -> str:
    return content.decode(*encoding_of(content))


def text_lines(path: Path, source: str) -> Iterator[str]:
    """The file's lines, each ending in a line feed whatever it was saved with."""
    with path.open("rb") as file:
        head = file.read(64)
        if "\0" in decode(head).rstrip("\0"):
            raise Refusal(f"{source}: This is not a text file. Save it as CSV or XLSX.")
        file.seek(0)
        text = io.TextIOWrapper(file, *encoding_of(head))
        number = 0
        while line := text.readline(LONGEST_LINE + 1):
            number += 1
            if len(line) > LONGEST_LINE:
                raise Refusal(f"{source}, row {number}: The line is longer than {LONGEST_LINE:,} characters.")
            yield line


def delimiter_of(head: Sequence[str]) -> str:
    """The mark that divides the most of these lines into the same, greatest number of cells."""

    def cuts(mark: str) -> int:
        widths = Counter(len(line_cells(line, mark)) for line in head)
        return max(((width - 1) * lines for width, lines in widths.items()), default=0)

    return max(DELIMITERS, key=cuts)


def line_cells(line: str, delimiter: str) -> list[str]:
    """The cells of one line. A quote that is never closed takes the rest of the line, and no more."""
    line = line[:LONGEST_LINE].rstrip("\r\n").replace("\r", " ")
    return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])


def clean(cell: str) -> str:
    text = cell.translate(_INVISIBLE).strip()
    return kept[1] if (kept := _KEPT_AS_TEXT.fullmatch(text)) else text
