"""The tables of calls in a file, whatever holds them, as rows of text cells for DuckDB."""

import csv
import io
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from pathlib import Path
from uuid import uuid4

from accesstariff.core.tables.reading import HEADER_WITHIN
from accesstariff.core.tables.text import (
    LONGEST_LINE,
    UNDIVIDED,
    decode,
    delimiter_of,
    line_cells,
    refuse_garbled,
    text_lines,
)
from accesstariff.core.tables.unpacking import MB, Member, unpacked
from accesstariff.core.tables.workbooks import workbook_sheets
from accesstariff.core.values.errors import Refusal
from billing.usage.readers.formats import refuse_binary
from billing.usage.readers.trees import tree_kind
from billing.usage.store.engine import Engine, literal

LARGEST_FILE = 50_000 * MB
OVERFLOW = "The row has more cells than the header"
OPEN_QUOTE = "The row has a quotation mark that is never closed"

TREE_SAMPLE = 1 << 16  # bytes

_MOST_LINES_IN_A_CELL = 20


@dataclass(frozen=True)
class Part:
    """One table: a text file, a sheet of a workbook, or a Parquet file."""

    source: str
    path: Path
    head: list[str]  # its first lines, as delimited text
    is_parquet: bool = False
    known_delimiter: str = ""  # if we wrote the head ourselves
    tree: str = ""  # xml or json, if it has such records. Its head is then its first characters.
    notes: Sequence[str] = ()  # what its workbook has that is passed over
    is_sample: bool = False  # It is only the beginning of a file.

    @property
    def beginning(self) -> str:
        return "".join(self.head)

    @cached_property
    def delimiter(self) -> str:
        return self.known_delimiter or delimiter_of(self.head)

    @cached_property
    def head_cells(self) -> list[list[str]]:
        return [line_cells(line, self.delimiter) for line in self.head]


def file_parts(db: Engine, path: Path, name: str, scratch: Path) -> Iterator[Part]:
    for member in unpacked(path, name, scratch, LARGEST_FILE):
        if member.kind == "parquet":
            yield _parquet(db, member)
        elif member.kind == "workbook":
            notes: list[str] = []
            for sheet, rows in workbook_sheets(member.path, member.source, notes):
                saved = scratch / uuid4().hex
                with saved.open("w", encoding="utf-8") as file:
                    file.writelines(_csv_lines(rows))
                part = _text(f"{member.source}, sheet {sheet}", saved, known_delimiter=",")
                yield replace(part, notes=notes)
        else:
            yield _tree(member) or _text(member.source, member.path)


def parquet_rows(part: Part) -> str:
    names = ", ".join(f"c{at}" for at in range(len(line_cells(part.head[0], ","))))
    file = f"read_parquet({literal(part.path)}, hive_partitioning = false)"
    return f"(SELECT *, NULL::VARCHAR AS flaw FROM {file} AS calls({names}))"


def rows_as_saved(part: Part, delimiter: str, skip: int, width: int) -> str:
    """SQL for the rows of a tidy UTF-8 file. DuckDB raises an error if it is anything else."""
    quote = "" if delimiter == UNDIVIDED else '"'
    rows = _read_csv(part.path, delimiter, quote, skip, [f"c{at}" for at in range(width)])
    return f"(SELECT *, NULL::VARCHAR AS flaw FROM {rows})"


def rows_tidied(part: Part, delimiter: str, skip: int, width: int, copy: Path, *, may_overflow: bool) -> str:
    """SQL for the rows of any text file, by way of a copy in which each row is one line of `width` cells."""
    with copy.open("w", encoding="utf-8", newline="") as file:
        lines = islice(text_lines(part.path, part.source), skip, None)
        file.writelines(_tidy_lines(lines, delimiter, width, may_overflow))
    return rows_of_copy(copy, width)


def rows_of_copy(copy: Path, width: int) -> str:
    """SQL for the rows of a file of our own, in which the cells are followed by the row's flaw."""
    return _read_csv(copy, UNDIVIDED, "", 0, [*(f"c{at}" for at in range(width)), "flaw"])


def line_count(path: Path) -> int:
    """Without the empty lines at the end."""
    count = 0
    at_end = 0
    with path.open("rb", buffering=0) as file:
        while chunk := file.read(1 << 18):
            count += len(chunk) - len(chunk.replace(b"\n", b""))  # in well under half the time of `count`
            end_of_text = len(chunk.rstrip(b"\r\n"))
            if end_of_text:
                at_end = 0
            at_end += chunk.count(b"\n", end_of_text)
    return count - at_end + 1


def _tree(member: Member) -> Part | None:
    with member.path.open("rb") as file:
        content = file.read(TREE_SAMPLE)
    refuse_binary(content, member.source)
    beginning = (decode(content[:256]) or "").lstrip("\ufeff")
    if kind := tree_kind(beginning):
        return Part(member.source, member.path, [(decode(content) or beginning).lstrip("\ufeff")], tree=kind)
    return None


def _text(source: str, path: Path, known_delimiter: str = "") -> Part:
    head = list(text_lines(path, source, HEADER_WITHIN))
    refuse_garbled(head[:1], source)  # which would hide a column. A caller's name may be as it likes.
    return Part(source, path, head, known_delimiter=known_delimiter)


def _parquet(db: Engine, member: Member) -> Part:
    import duckdb

    try:
        file = f"read_parquet({literal(member.path)}, hive_partitioning = false)"
        result = db.execute(f"SELECT columns(*)::VARCHAR FROM {file} LIMIT {HEADER_WITHIN - 1}")
        rows = [[column[0] for column in result.description], *result.fetchall()]
    except (duckdb.Error, UnicodeError):
        raise Refusal(f"{member.source}: The Parquet file is damaged or incomplete.") from None
    return Part(member.source, member.path, list(_csv_lines(rows)), is_parquet=True, known_delimiter=",")


def _csv_lines(rows: Iterable[Iterable[str | None]]) -> Iterator[str]:
    for row in rows:
        line = io.StringIO()
        writer = csv.writer(line, lineterminator="\n", quoting=csv.QUOTE_ALL)
        writer.writerow(" ".join((cell or "").splitlines()) for cell in row)
        yield line.getvalue()


def _read_csv(path: Path, delimiter: str, quote: str, skip: int, names: list[str]) -> str:
    columns = ", ".join(f"{name}: 'VARCHAR'" for name in names)
    return f"""read_csv(
        {literal(path)}, auto_detect = false, header = false, skip = {skip}, columns = {{{columns}}},
        delim = {literal(delimiter)}, quote = {literal(quote)}, escape = {literal(quote)},
        max_line_size = {4 * LONGEST_LINE}, buffer_size = {8 * MB}, compression = 'none',
        hive_partitioning = false
    )"""


def _tidy_lines(lines: Iterator[str], delimiter: str, width: int, may_overflow: bool) -> Iterator[str]:
    ahead: deque[str] = deque()
    while True:
        line = ahead.popleft() if ahead else next(lines, "")
        if not line:
            return
        line = line.replace(UNDIVIDED, " ").replace("\0", "").removesuffix("\n")
        is_plain = '"' not in line and line.count(delimiter) == width - 1
        if is_plain or delimiter == UNDIVIDED:
            yield f"{line.replace(delimiter, UNDIVIDED)}{UNDIVIDED}\n"
            continue
        cells = _closed_cells(line, delimiter)
        flaw = ""
        if cells is None:
            ahead.extend(islice(lines, _MOST_LINES_IN_A_CELL - len(ahead)))
            cells = _cells_across_lines(line, ahead, delimiter, width)
            if cells is None:
                cells = line_cells(line, delimiter)
                flaw = OPEN_QUOTE
        if not may_overflow and "".join(cells[width:]).strip():
            flaw = OVERFLOW
        yield UNDIVIDED.join([*(cells + [""] * width)[:width], flaw]) + "\n"


def _closed_cells(line: str, delimiter: str) -> list[str] | None:
    """None if the line ends inside quotation marks."""
    cells = next(csv.reader([f"{line}\n"], delimiter=delimiter, skipinitialspace=True), [])
    return None if cells and cells[-1].endswith("\n") else cells


def _cells_across_lines(line: str, ahead: deque[str], delimiter: str, width: int) -> list[str] | None:
    """Join a cell's lines, unless that would swallow what may be another call."""
    for count, following in enumerate(ahead, 1):
        line = f"{line} {following.replace(UNDIVIDED, ' ').rstrip()}"
        if len(line) > LONGEST_LINE:
            break
        cells = _closed_cells(line, delimiter)
        if cells is not None:
            if len(cells) != width or any(cell.count(delimiter) >= width - 1 for cell in cells):
                break
            for _ in range(count):
                ahead.popleft()
            return cells
    return None
