"""Reading one table of calls into records, by its header or by a profile."""

from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from accesstariff.core.tables.reading import HEADER_WITHIN, header_find
from accesstariff.core.values.cells import slug
from accesstariff.core.values.errors import Refusal
from billing.usage.models import Profile
from billing.usage.readers import parts
from billing.usage.readers.fields import ASSIGNED, DAY_FIRST, ESSENTIAL, EXCLUDED, STANDARD
from billing.usage.readers.parsing import Setting, records_query, setting_of
from billing.usage.readers.parts import Part
from billing.usage.readers.presets import preset_for
from billing.usage.store.engine import Engine, literal, scalar

# Version 2 packs numbers at no cost in time, where compression and dictionaries have one.
_QUICK_TO_WRITE = "COMPRESSION uncompressed, DICTIONARY_SIZE_LIMIT 0, PARQUET_VERSION v2"


@dataclass(frozen=True)
class Columns:
    """Where a part keeps each field."""

    cells: dict[str, str]  # SQL for the field's text
    delimiter: str
    width: int
    skip: int = 0  # the rows above the first call
    start_title: str = ""  # tells a repeated header from a call


def part_reader(db: Engine, part: Part, profile: Profile | None, target: Path) -> Callable[[Engine], int]:
    """The slow half of reading, which another thread can do.

    It writes a record to `target` for every row under the header, and returns the number of the first.
    """
    return partial(_read, part, columns_of(part, profile), setting_of(db, profile), target)


def part_read(db: Engine, part: Part, profile: Profile | None, target: Path) -> int:
    return part_reader(db, part, profile, target)(db)


def _read(part: Part, columns: Columns, setting: Setting, target: Path, db: Engine) -> int:
    import duckdb

    shape = part, columns.delimiter, columns.skip, columns.width

    def write(rows: str) -> int:
        query = records_query(rows, columns.cells, setting, columns.start_title)
        return scalar(db, f"COPY ({query}) TO {literal(target)} ({_QUICK_TO_WRITE})")

    def try_as_saved() -> bool:
        # DuckDB drops empty lines, and two stray quotes can make one row of many. The count shows both.
        if columns.skip > 1:
            return False
        untidy = duckdb.InvalidInputException, duckdb.ConversionException, UnicodeError
        with ThreadPoolExecutor(1) as pool, suppress(*untidy):
            lines = pool.submit(parts.line_count, part.path)
            records = write(parts.rows_as_saved(*shape))
            return records + columns.skip == lines.result()
        return False

    if part.is_parquet:
        try:
            write(parts.parquet_rows(part))
        except (duckdb.Error, UnicodeError) as error:
            if literal(target)[1:-1] in str(error):
                raise
            raise Refusal(f"{part.source}: The Parquet file is damaged or incomplete.") from None
    elif not try_as_saved():
        copy = target.with_suffix(".tidy")
        write(parts.rows_tidied(*shape, copy, may_overflow=not columns.skip))
        copy.unlink()
    first_row = 1 if part.is_parquet else columns.skip + 1
    if "other_leg" in columns.cells:
        _exclude_second_legs(db, target)
    _refuse_days_first(db, part, target, first_row)
    return first_row


def columns_of(part: Part, profile: Profile | None) -> Columns:
    if profile and profile.shape == Profile.Shape.FIXED:
        if part.is_parquet:
            raise Refusal(f"{part.source}: The profile “{profile}” is for text with fixed positions.")
        cells = {field: _fixed_cell(place) for field, place in profile.columns.items()}
        return Columns(cells, parts.UNDIVIDED, 1)
    head = part.head_cells
    if profile and profile.shape == Profile.Shape.NUMBERED:
        places = {field: int(number) - 1 for field, number in profile.columns.items()}
        width = max(map(len, head), default=0)
        needed = max(places.values(), default=0) + 1
        if needed > width:
            raise Refusal(f"{part.source}: The profile “{profile}” needs {needed} columns, not {width}.")
        return Columns(_cells(places), part.delimiter, width)
    if profile:
        names = {field: slug(name) for field, name in profile.columns.items()}
        at, header = header_find(head, list(names.values()), part.source, names.values())
    else:
        at, header = _standard_header(part)
        names = {field: name for name, field in STANDARD.items() if name in header}
    cells = _cells({field: header.index(name) for field, name in names.items()})
    return Columns(cells, part.delimiter, len(header), at + 1, names.get("start", ""))


def is_cover_sheet(part: Part, profile: Profile | None) -> bool:
    """Is this a few notes that came along with the calls, such as a cover sheet?"""
    if profile and profile.shape != Profile.Shape.HEADER:
        return False
    has_times = any(
        line.count(":") >= 2 and len(cells) > 3
        for line, cells in zip(part.head, part.head_cells, strict=True)
    )
    wanted = set(map(slug, profile.columns.values())) if profile else set(STANDARD)
    has_header = any(len(wanted.intersection(map(slug, line))) > 1 for line in part.head_cells)
    return len(part.head) < HEADER_WITHIN and not has_times and not has_header


def _fixed_cell(place: str) -> str:
    """SQL for the characters at a position such as "7-12", or "40"."""
    first, _, last = place.partition("-")
    return f"c0[{int(first)}:{int(last or first)}]"


def _cells(places: Mapping[str, int]) -> dict[str, str]:
    return {field: f"c{at}" for field, at in places.items()}


def _standard_header(part: Part) -> tuple[int, list[str]]:
    if not "".join(part.head).strip():
        raise Refusal(f"{part.source}: The file is empty.")
    preset = preset_for(part)
    if preset.shape != Profile.Shape.HEADER:
        raise Refusal(
            f"{part.source}: This looks like {preset.title}. It needs an import profile, "
            "which says what its columns mean and whose calls they are."
        )
    try:
        return header_find(part.head_cells, (*ESSENTIAL, *ASSIGNED), part.source, STANDARD, {"cic": "ocn"})
    except Refusal as refusal:
        raise Refusal(f"{refusal} An import profile can read other layouts.") from None


def _exclude_second_legs(db: Engine, target: Path) -> None:
    """A switch that logs both legs of a call names one in the other. Of two alike, the first is the call."""
    whole = target.rename(target.with_suffix(".legs"))
    db.execute(f"""
        COPY (
            WITH legs AS (FROM read_parquet({literal(whole)}, file_row_number = true)),
            seconds AS (
                SELECT DISTINCT b.file_row_number, true AS is_second FROM legs a JOIN legs b
                ON a.other_leg = b.call_id AND a.marks = b.marks AND a.cic = b.cic AND a.office = b.office
                WHERE a.cause IS NULL AND b.cause IS NULL
                AND (b.other_leg IS DISTINCT FROM a.call_id OR (a.start, a.call_id) < (b.start, b.call_id))
            )
            SELECT * EXCLUDE (other_leg, file_row_number, is_second) REPLACE (
                if(is_second, {literal(EXCLUDED)}, cause) AS cause,
                if(is_second, 'The second leg of a call', cell) AS cell
            )
            FROM legs LEFT JOIN seconds USING (file_row_number) ORDER BY file_row_number
        ) TO {literal(target)} ({_QUICK_TO_WRITE})
    """)
    whole.unlink()


def _refuse_days_first(db: Engine, part: Part, target: Path, first_row: int) -> None:
    """If 31/01 is in the file and 01/31 is not, then 05/01 is not the first of May."""
    records = f"read_parquet({literal(target)}, file_row_number = true)"
    found = db.execute(
        f"SELECT file_row_number, cell FROM {records} WHERE cause = {literal(DAY_FIRST)} LIMIT 1"
    ).fetchall()
    if found and not scalar(db, f"SELECT count(*) FROM {records} WHERE day(start) > 12"):
        [(at, cell)] = found
        raise Refusal(
            f"{part.source}, row {at + first_row}, column start: “{cell}” has the day first. Write dates "
            "as 2026-03-31 or 3/31/2026, or use an import profile that says that the day comes first."
        )
