"""Reading a file of calls into records."""

import csv
from pathlib import Path

from accesstariff.core.errors import Refusal
from accesstariff.core.tables.cells import slug
from billing.usage.readers.parsing import FIELDS, REQUIRED, records_write
from billing.usage.store.engine import Engine, literal


def file_read(db: Engine, path: Path, name: str, target: Path) -> int:
    """Write the file's records to `target`, and return the number of their first row."""
    with path.open(encoding="utf-8-sig", errors="replace", newline="") as file:
        header = [slug(cell) for cell in next(csv.reader(file), [])]
    if missing := [column for column in REQUIRED if column not in header]:
        raise Refusal(f"{name}, row 1, column {missing[0]}: This column is missing.")
    columns = ", ".join(f"c{at}: 'VARCHAR'" for at in range(len(header)))
    rows = f"read_csv({literal(path)}, header = true, auto_detect = false, columns = {{{columns}}})"
    records_write(db, rows, {field: f"c{header.index(field)}" for field in FIELDS if field in header}, target)
    return 2
