"""What calls were read as."""

import duckdb

from billing.usage.models import Batch
from billing.usage.rules.totals import CallFilter
from billing.usage.selectors.calls import CALL_COLUMNS, calls_rows
from billing.usage.store.folders import RECORDS
from tests.support.calls import ALWAYS


def read(account, *columns):
    """Of each accepted call in the order of the rows, the cell in that column, or the cells in several."""
    rows = calls_rows(CallFilter(account.pk, ALWAYS.start, ALWAYS.end, (), ()))
    cells = [
        [row[CALL_COLUMNS.index(column)] for column in columns]
        for row in sorted(rows, key=lambda row: row[-1])
    ]
    return [tuple(row) if columns[1:] else row[0] for row in cells]


def as_release_0_2_stored(**columns):
    """Take from the stored calls what that release did not keep, and give some columns other values."""
    lacked = "is_later, was_decoded, unread, zone, calling_lrn, called_lrn"
    replaced = ", ".join(
        f"({sql})::BIGINT AS {name}" for name, sql in ({"called": "called"} | columns).items()
    )
    for batch in Batch.objects.all():
        path = batch.path / RECORDS
        query = f"SELECT * EXCLUDE ({lacked}) REPLACE ({replaced}) FROM '{path}'"
        duckdb.execute(f"COPY ({query}) TO '{path}.old' (FORMAT parquet)")
        path.with_name(f"{RECORDS}.old").replace(path)
    Batch.objects.update(longest=None, unread=None)
