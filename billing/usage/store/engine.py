"""DuckDB, and putting Python's values into its SQL."""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any, TypeAlias

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

Engine: TypeAlias = "DuckDBPyConnection"

MEMORY = "900MB"  # beyond this, DuckDB works on disk


@contextmanager
def engine(scratch: Path | None = None) -> Iterator[Engine]:
    import duckdb  # slow to import, and most commands never read a call

    with TemporaryDirectory(dir=scratch) as spill:
        settings = {"memory_limit": MEMORY, "temp_directory": spill, "autoinstall_known_extensions": False}
        with duckdb.connect(config=settings) as db:  # type: ignore[arg-type]
            db.execute("SET enable_progress_bar_print = false; SET enable_progress_bar = true")
            db.execute("SET progress_bar_time = 0; SET TimeZone = 'UTC'")
            yield db


def literal(value: object) -> str:
    """A value as SQL. Bound parameters would make DuckDB import pandas, and COPY takes none."""
    if value is None:
        return "NULL"
    if isinstance(value, int):
        return str(int(value))
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(literal, value))}]"
    return "'" + str(value).replace("\0", "").replace("'", "''") + "'"


def lookup(db: Engine, name: str, columns: dict[str, str], rows: Iterable[Sequence[Any]]) -> None:
    """Make a small table from `rows`. `columns` gives each column's type."""
    content = json.dumps([dict(zip(columns, row, strict=True)) for row in rows], default=str)
    parsed = f"from_json({literal(content)}, {literal(json.dumps([columns]))})"
    db.execute(f"CREATE OR REPLACE TABLE {name} AS SELECT unnest({parsed}, max_depth := 2)")


def watched(db: Engine, query: str, report: Callable[[int], None]) -> Any:
    """The one value of a long query, whose percentage done is reported each second."""
    with ThreadPoolExecutor(1) as pool:
        result = pool.submit(scalar, db, query)
        try:
            while not wait([result], timeout=1).done:
                report(max(int(db.query_progress()), 0))
        except BaseException:
            db.interrupt()
            raise
        return result.result()


def scalar(db: Engine, query: str) -> Any:
    return db.execute(query).fetchall()[0][0]
