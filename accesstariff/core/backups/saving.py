import json
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile

from django.conf import settings
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.models import Model
from django.utils import timezone

from accesstariff.core.backups import FILES, FORMAT, MANIFEST, ROWS
from accesstariff.core.db.schema import columns, tables_after
from accesstariff.core.files import lock
from accesstariff.core.values.errors import Refusal

NOT_KEPT = re.compile(r"locks|outbox|previews|accesstariff\.sqlite3|calls/\w+/scratch/")
PACKED = {".parquet", ".pdf", ".zip", ".gz", ".xlsx"}


def backup_write(*, path: Path) -> dict[str, int]:
    """Write a backup while the site is in use, and return its counts of rows and files.

    Refuses to overwrite a file, or to write inside the home folder.
    """
    if path.exists():
        raise Refusal(f"{path}: This file exists. Give a new name.")
    if not path.parent.is_dir():
        raise Refusal(f"{path.parent}: There is no such folder.")
    if path.resolve().is_relative_to(settings.HOME):
        raise Refusal(f"{path}: Keep backups outside the home folder.")
    migrations = MigrationExecutor(connection).loader.graph.leaf_nodes()
    with TemporaryDirectory(dir=path.parent, prefix=".backup-") as folder:
        draft = Path(folder, path.name)
        draft.touch(mode=0o600)
        # Rows first: a file is on the disk before any row names it. The lock keeps calls from being removed.
        with (
            lock("calls"),
            ZipFile(draft, "w", ZIP_DEFLATED, compresslevel=1, strict_timestamps=False) as archive,
        ):
            with _one_moment():
                rows = {name: _write_rows(archive, model) for name, model in tables_after(migrations).items()}
            files = _write_files(archive)
            manifest = {"format": FORMAT, "made": timezone.now().isoformat(), "migrations": migrations}
            archive.writestr(MANIFEST, json.dumps(manifest | {"rows": rows}))
        with draft.open("rb+") as file:
            os.fsync(file.fileno())
        draft.replace(path)
    return {"rows": sum(rows.values()), "files": files}


@contextmanager
def _one_moment() -> Iterator[None]:
    """Read the database as it stands now, without holding up those who write."""
    if connection.vendor == "postgresql":
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            yield
        return
    with connection.cursor() as cursor:
        cursor.execute("BEGIN DEFERRED")
        try:
            yield
        finally:
            cursor.execute("ROLLBACK")


def _write_rows(archive: ZipFile, model: type[Model]) -> int:
    names = [field.attname for field in columns(model)]
    rows = model._base_manager.order_by("pk").values_list(*names)
    if model._meta.app_label == "sessions":
        rows = rows.none()
    count = 0
    with archive.open(ROWS.format(model._meta.db_table), "w", force_zip64=True) as file:
        file.write(json.dumps(names).encode() + b"\n")
        for row in rows.iterator(5000):
            file.write(json.dumps(row, default=str).encode() + b"\n")
            count += 1
    return count


def _write_files(archive: ZipFile) -> int:
    count = 0
    for folder, _, names in os.walk(settings.HOME):
        for path in (Path(folder, name) for name in names):
            name = path.relative_to(settings.HOME).as_posix()
            if NOT_KEPT.match(name):
                continue
            try:
                archive.write(path, FILES + name, ZIP_STORED if path.suffix in PACKED else None)
                count += 1
            except FileNotFoundError:
                continue  # a working file of a job that is running
    return count
