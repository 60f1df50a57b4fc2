"""DuckDB, and putting Python's values into its SQL."""

import json
from collections.abc import Iterator, Sequence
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
        settings = {
            "memory_limit": MEMORY,
            "temp_directory": spill,
            "autoinstall_known_extensions": False,
            "async_threads": 0,  # On a local disk, handing reads to other threads costs more than it saves.
        }
        with duckdb.connect(config=settings) as db:  # type: ignore[arg-type]
            db.execute("SET enable_progress_bar = false; SET GLOBAL TimeZone = 'UTC'")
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


def table(columns: dict[str, str], rows: Sequence[Sequence[Any]]) -> str:
    """SQL for a small table of `rows`. `columns` gives each column's type."""
    selected = []
    for at, (name, kind) in enumerate(columns.items()):
        cells = json.dumps([row[at] for row in rows], default=str)
        selected.append(f"unnest(from_json({literal(cells)}, '[\"{kind}\"]')) AS {name}")
    return f"(SELECT {', '.join(selected)})"


def scalar(db: Engine, query: str) -> Any:
    return db.execute(query).fetchall()[0][0]


def same(one: str, other: str, columns: Sequence[str]) -> str:
    """SQL for two tables' rows being equal in these columns, empty ones included."""
    return " AND ".join(f"{one}.{column} IS NOT DISTINCT FROM {other}.{column}" for column in columns)
