"""Writing to the database while others do."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, Self

from django.db import connection, transaction

RECORDS_LOCK = 0x5441524946  # any number that nothing else in the database locks by
_WRITE = re.compile(r"\s*(INSERT|UPDATE|DELETE)\b", re.I)


@contextmanager
def records_locked() -> Iterator[None]:
    """A transaction in which nobody else loads, adds or edits records. So what it checks stays true.

    SQLite has one writer at a time anyway. Enter it before locking any row. Bill runs and imports of calls
    do not take it, and still run side by side on PostgreSQL.
    """
    with transaction.atomic():
        if connection.vendor == "postgresql":
            with connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_xact_lock(%s)", [RECORDS_LOCK])
        yield


class WriteWatch:
    """Tells whether a block wrote anything that it did not roll back."""

    def __init__(self) -> None:
        self._is_committed = False

    def __enter__(self) -> Self:
        connection.execute_wrappers.append(self._execute)
        return self

    def __exit__(self, *_: object) -> None:
        connection.execute_wrappers.remove(self._execute)

    @property
    def has_written(self) -> bool:
        # Django forgets a callback when the savepoint or the transaction that it came from is rolled back.
        awaits_commit = any(callback == self._note_commit for _, callback, _ in connection.run_on_commit)
        return self._is_committed or awaits_commit

    def _execute(self, execute: Callable[..., Any], sql: str, *rest: Any) -> Any:
        result = execute(sql, *rest)
        if _WRITE.match(sql) and not self.has_written:
            transaction.on_commit(self._note_commit)
        return result

    def _note_commit(self) -> None:
        self._is_committed = True
