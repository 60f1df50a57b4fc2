"""Folders of the call store. One counts only once a committed row names it; the rest are swept away."""

import errno
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from uuid import uuid4

from filelock import Timeout

from accesstariff.core.errors import Refusal
from accesstariff.core.files import home_path, lock
from billing.usage.models import Batch
from billing.usage.store.engine import literal

RECORDS = "records.parquet"  # every row that was read, whatever became of it
SET_ASIDE = "set-aside.parquet"  # which of those rows were not accepted


@contextmanager
def new_folder() -> Iterator[Path]:
    """A folder to work in, which is removed unless a batch names it by the end."""
    folder = home_path("calls", uuid4().hex)
    with _claim(folder):
        folder.mkdir()
        try:
            yield folder
        except BaseException:
            # The sweep decides: an interruption may come after the commit.
            with suppress(Exception):
                _remove_unless_used(folder)
            raise


def folders_sweep() -> None:
    """Remove what killed imports left behind."""
    used = set(Batch.objects.values_list("folder", flat=True))
    for folder in home_path("calls", "any").parent.glob("[0-9a-f]" * 32):
        if folder.name not in used:
            with suppress(Timeout), _claim(folder):
                _remove_unless_used(folder)


def folder_sync(folder: Path) -> None:
    """Put the folder on the disk, before a commit says that it is there."""
    folders = [folder, folder.parent] if os.name == "posix" else []
    for path in [*filter(Path.is_file, folder.iterdir()), *folders]:
        handle = os.open(path, os.O_RDONLY if path.is_dir() else os.O_RDWR)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)


def records(folder: Path, first_row: int) -> str:
    """SQL for a batch's records. Only a later reading, which has gaps, stores its rows' numbers."""
    return f"""(
        SELECT * EXCLUDE (row, file_row_number), coalesce(row, file_row_number + {first_row}) AS row
        FROM read_parquet({literal(folder / RECORDS)}, file_row_number = true, hive_partitioning = false)
    )"""


def set_aside(folder: Path) -> str:
    return f"read_parquet({literal(folder / SET_ASIDE)}, hive_partitioning = false)"


def accepted(batch: Batch, where: str = "true") -> str:
    """SQL for a batch's accepted calls."""
    return f"""(
        FROM (FROM {records(batch.path, batch.first_row)} WHERE {where})
        ANTI JOIN {set_aside(batch.path)} USING (row)
    )"""


def in_lots(batch: Batch, lots: list[int]) -> str:
    """SQL for the records of some of a batch's lots."""
    return f"""(
        FROM {records(batch.path, batch.first_row)}
        SEMI JOIN (FROM {set_aside(batch.path)} WHERE lot IN (SELECT unnest({literal(lots)}))) USING (row)
    )"""


@contextmanager
def refusing_a_full_disk(name: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        signs = (os.strerror(errno.ENOSPC), os.strerror(errno.EFBIG), "quota exceeded", "disk is full")
        if not any(sign in str(error) for sign in signs):
            raise
        raise Refusal(
            f"{name}: The disk is full, and nothing was imported. Make room and try again."
        ) from None


@contextmanager
def _claim(folder: Path) -> Iterator[None]:
    with lock(f"calls-{folder.name}").acquire(blocking=False) as held:
        try:
            yield
        finally:
            with suppress(OSError):
                Path(held.lock_file).unlink()


def _remove_unless_used(folder: Path) -> None:
    if not Batch.objects.filter(folder=folder.name).exists():
        shutil.rmtree(folder, ignore_errors=True)
