"""Files that wait to be imported: uploads, and those left in the watched folder."""

import shutil
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path
from time import time
from uuid import uuid4

from django.conf import settings
from django.core.files.uploadedfile import UploadedFile

from accesstariff.core.errors import Refusal
from accesstariff.core.files import home_path

SETTLED_AFTER = timedelta(minutes=1)  # a file that changed since may still be arriving
REFUSED_UPLOADS_KEPT = timedelta(days=30)  # so that their jobs can be tried again

_UNFINISHED = {".part", ".partial", ".filepart", ".tmp", ".crdownload"}


def inbox_path() -> Path:
    return Path(settings.INBOX or settings.HOME / "inbox")


def settled_files(now: datetime) -> Iterator[tuple[Path, str]]:
    """The watched folder's finished files, each with a stamp that changes if it is replaced."""
    with suppress(OSError):
        inbox_path().mkdir(exist_ok=True)
    for path in sorted(inbox_path().glob("[!.~]*")):
        with suppress(FileNotFoundError):
            status = path.stat()
            is_settled = now.timestamp() - status.st_mtime >= SETTLED_AFTER.total_seconds()
            if path.is_file() and is_settled and path.suffix.lower() not in _UNFINISHED:
                yield path, f"{status.st_size} {status.st_mtime_ns} {status.st_ctime_ns}"


def inbox_put_away(path: Path, number: int) -> None:
    done = path.parent / "imported"
    done.mkdir(exist_ok=True)
    path.replace(done / f"{number}-{path.name}"[:250])


def uploads_keep(uploads: Sequence[UploadedFile]) -> list[str]:
    """Keep uploads where a worker finds them, and return their names there."""
    for old in upload_path("any").parent.iterdir():
        with suppress(FileNotFoundError):
            if time() - old.stat().st_mtime > REFUSED_UPLOADS_KEPT.total_seconds():
                shutil.rmtree(old, ignore_errors=True)
    names = [f"{uuid4().hex}/{upload.name}" for upload in uploads]
    try:
        for name, upload in zip(names, uploads, strict=True):
            with upload_path(name).open("wb") as file:
                file.writelines(upload.chunks())
    except OSError as error:
        uploads_remove(names)
        raise Refusal(f"The upload cannot be saved: {error.strerror}.") from None
    return names


def upload_path(name: str) -> Path:
    return home_path("uploads", name)


def uploads_remove(names: Sequence[str]) -> None:
    for name in names:
        shutil.rmtree(Path(settings.HOME, "uploads", name).parent, ignore_errors=True)
