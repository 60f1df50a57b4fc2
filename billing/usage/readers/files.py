"""Reading one table of calls into records, by its header or by a profile."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from pathlib import Path

from accesstariff.core.values.errors import Refusal
from billing.usage.models import Profile
from billing.usage.readers import parts
from billing.usage.readers.columns import Columns, columns_of
from billing.usage.readers.fields import DAY_FIRST, EXCLUDED
from billing.usage.readers.parsing import Setting, records_query, setting_of
from billing.usage.readers.parts import Part
from billing.usage.readers.paths import rows_by_path
from billing.usage.store.engine import Engine, literal, scalar

# Version 2 packs numbers at no cost in time, where compression and dictionaries have one.
_QUICK_TO_WRITE = "COMPRESSION uncompressed, DICTIONARY_SIZE_LIMIT 0, PARQUET_VERSION v2"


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
        query = records_query(rows, columns.cells, setting, columns.start_title, columns.delimiter)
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
    elif part.tree:
        copy = target.with_suffix(".tidy")
        write(rows_by_path(part, columns.element, columns.paths, columns.needed, copy))
        copy.unlink()
    elif not try_as_saved():
        copy = target.with_suffix(".tidy")
        write(parts.rows_tidied(*shape, copy, may_overflow=not columns.skip))
        copy.unlink()
    first_row = 1 if part.is_parquet or part.tree else columns.skip + 1
    if "other_leg" in columns.cells:
        _exclude_second_legs(db, target)
    _refuse_days_first(db, part, target, first_row)
    return first_row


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
