"""Folders of the call store. One counts only once a committed row names it; the rest are swept away."""

import errno
import os
import shutil
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from uuid import uuid4

from django.db import DatabaseError
from filelock import Timeout

from accesstariff.core.files import home_path, lock
from accesstariff.core.values.errors import Refusal
from billing.usage.models import Batch
from billing.usage.readers.fields import STAND_INS
from billing.usage.store.engine import literal, table

RECORDS = "records.parquet"  # every row that was read, whatever became of it
SET_ASIDE = "set-aside.parquet"  # which of those rows were not accepted


class Workspace:
    """Hands out folders for batches. Its lock file outlives it only if its process is killed."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.path = home_path("calls", name)
        self.scratch = self.path / "scratch"
        self._numbers = count(1)
        self._disk = ThreadPoolExecutor(1)
        self._syncs: dict[Path, Future[None]] = {}

    def new_folder(self) -> str:
        folder = f"{self.name}/{next(self._numbers)}"
        home_path("calls", folder).mkdir()
        return folder

    def sync_ahead(self, file: Path, *, keep_in_memory: bool = True) -> None:
        """Let the disk work while the calls are read and screened."""
        self._syncs[file] = self._disk.submit(_sync, file)
        if not keep_in_memory:
            self._disk.submit(uncache, file)

    def wait_for_disk(self, folder: Path) -> None:
        """A failed write is reported once, so a later sync could not stand in for these."""
        for file in folder.iterdir():
            if file in self._syncs:
                self._syncs[file].result()

    def tidy(self) -> None:
        """Remove all that no batch names."""
        self._disk.shutdown(cancel_futures=True)
        used = set(Batch.objects.filter(folder__startswith=self.name).values_list("folder", flat=True))
        for folder in self.path.glob("*"):
            if f"{self.name}/{folder.name}" not in used:
                shutil.rmtree(folder, ignore_errors=True)
        if not used:
            shutil.rmtree(self.path, ignore_errors=True)
        home_path("locks", f"calls-{self.name}.lock").unlink(missing_ok=True)


@contextmanager
def workspace(name: str) -> Iterator[Workspace]:
    """A place to read the file `name`. It first clears what killed imports left behind."""
    with _refusing_a_full_disk(name):
        for left in home_path("locks", "any").parent.glob("calls-*.lock"):
            with suppress(Timeout), lock(left.stem).acquire(blocking=False):
                Workspace(left.stem.removeprefix("calls-")).tidy()
        space = Workspace(uuid4().hex)
        with lock(f"calls-{space.name}"):
            try:
                space.scratch.mkdir(parents=True)
                yield space
            finally:
                with suppress(DatabaseError, OSError):  # The next import tries again.
                    space.tidy()


def folder_sync(folder: Path) -> None:
    """Put the folder on the disk, before a commit says that it is there."""
    folders = [folder, *folder.parents[:2]] if os.name == "posix" else []
    for path in [*filter(Path.is_file, folder.iterdir()), *folders]:
        _sync(path)


def _sync(path: Path) -> None:
    handle = os.open(path, os.O_RDONLY if path.is_dir() else os.O_RDWR)
    try:
        os.fsync(handle)
    finally:
        os.close(handle)


def uncache(path: Path) -> None:
    """Free the memory that holds what is on the disk already, and begin to write the rest."""
    if hasattr(os, "posix_fadvise"):
        with path.open("rb") as file:
            os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)


def records(folder: Path, first_row: int) -> str:
    """SQL for a batch's records. Columns that would be empty are not stored, nor are consecutive rows."""
    optional = ", ".join(f"NULL::BIGINT AS {column}" for column in ("row", *STAND_INS))
    # Release 0.2 stored no zone and no trunk, and its codes were shorter.
    optional += ", NULL::VARCHAR AS zone, NULL::VARCHAR AS trunk, NULL::INTEGER AS cic"
    # `is_later` marks the second 01:30 of an autumn night. `was_decoded` is NULL only in earlier releases.
    optional += ", NULL::BOOLEAN AS is_later, NULL::BOOLEAN AS was_decoded, NULL::VARCHAR AS unread"
    return f"""(
        SELECT * EXCLUDE (row, file_row_number), coalesce(row, file_row_number + {first_row}) AS row
        FROM (
            FROM read_parquet({literal(folder / RECORDS)}, file_row_number = true, hive_partitioning = false)
            UNION ALL BY NAME (SELECT {optional} WHERE false)
        )
    )"""


def set_aside(folder: Path) -> str:
    return f"read_parquet({literal(folder / SET_ASIDE)}, hive_partitioning = false)"


def accepted(batch: Batch, where: str = "true") -> str:
    """SQL for the calls that a batch accepted, those that have since moved to another included."""
    return f"""(
        FROM (FROM {records(batch.path, batch.first_row)} WHERE {where})
        ANTI JOIN {set_aside(batch.path)} USING (row)
    )"""


def among(calls: str, keys: Sequence[Sequence[object]]) -> str:
    """SQL for those of `calls` whose office, CIC and day are among `keys`."""
    return _by_key(calls, "SEMI", keys)


def without(calls: str, keys: Sequence[Sequence[object]]) -> str:
    """SQL for the others."""
    return _by_key(calls, "ANTI", keys) if keys else calls


def _by_key(calls: str, join: str, keys: Sequence[Sequence[object]]) -> str:
    named = table({"key_office": "INTEGER", "key_cic": "INTEGER", "key_day": "DATE"}, keys)
    same = "office = key_office AND cic = key_cic AND start::DATE = key_day"
    return f"(FROM {calls} {join} JOIN {named} ON {same})"


def in_lots(batch: Batch, lots: list[int]) -> str:
    """SQL for the records of some of a batch's lots."""
    return f"""(
        FROM {records(batch.path, batch.first_row)}
        SEMI JOIN (FROM {set_aside(batch.path)} WHERE lot IN (SELECT unnest({literal(lots)}))) USING (row)
    )"""


@contextmanager
def _refusing_a_full_disk(name: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        signs = (os.strerror(errno.ENOSPC), os.strerror(errno.EFBIG), "quota exceeded", "disk is full")
        if not any(sign in str(error) for sign in signs):
            raise
        raise Refusal(f"{name}: The disk is full. Make room and try again.") from None
