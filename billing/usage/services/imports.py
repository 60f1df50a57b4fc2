import filecmp
import shutil
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from accesstariff.core.errors import Refusal
from accesstariff.core.tables.unpacking import check_size
from billing.usage.models import Batch, CallFile, Profile
from billing.usage.readers.files import is_stray, part_read
from billing.usage.readers.parts import LARGEST_FILE, file_parts
from billing.usage.selectors import profile_for, suspended
from billing.usage.services.corrections import lots_retry
from billing.usage.services.steps import Progress, check_carriers, quietly
from billing.usage.store import folders
from billing.usage.store.committing import batch_prepare, store_lock
from billing.usage.store.engine import Engine, engine
from billing.usage.totals import Counts

READING = 60  # percent of an import's time


@dataclass(frozen=True)
class Imported:
    files: list[CallFile]  # each sheet of a workbook, and each member of an archive, is one
    counts: Counts


def usage_import(
    *, path: Path, user: Any = None, profile: Profile | None = None, progress: Progress = quietly
) -> Imported:
    return files_import(paths=[path], user=user, profile=profile, progress=progress)


def files_import(
    *, paths: Sequence[Path], user: Any = None, profile: Profile | None = None, progress: Progress = quietly
) -> Imported:
    """Read all of the files, so that a refusal changes nothing, and then commit each one whole."""
    counts = Counts()
    batches: list[Batch] = []
    with folders.workspace(", ".join(path.name for path in paths)) as space, engine(space.scratch) as db:
        for at, path in enumerate(paths):

            def report(percent: int, message: str, at: int = at) -> None:
                progress(READING * (100 * at + percent) // (100 * len(paths)), message)

            batches += _file_read(db, space, path, profile or profile_for(path.name, user), user, report)
        for at, batch in enumerate(batches):
            progress(READING + (100 - READING) * at // len(batches), f"Checking and adding up {batch.file}")
            with store_lock():
                prepared = batch_prepare(db, batch)
                space.wait_for_disk()
                prepared.commit()
            counts += prepared.counts
    for batch in batches:
        _settle_earlier_copies(batch, user)
    return Imported([batch.file for batch in batches], counts)


def _file_read(
    db: Engine, space: folders.Workspace, path: Path, profile: Profile | None, user: Any, progress: Progress
) -> Iterator[Batch]:
    progress(0, f"Reading {path.name}")
    original = _copy(path, space.scratch / "original")
    parts = list(file_parts(db, original, path.name, space.scratch))
    wanted = [part for part in parts if not is_stray(part, profile)] or parts
    if not wanted:
        raise Refusal(f"{path.name}: The file is empty.")
    for number, part in enumerate(parts):
        if part not in wanted:
            progress(0, f"Passing over {part.source}, which has no calls")
            continue
        file = CallFile(
            name=_printable(part.source),
            upload_name=_printable(path.name),
            part=number,
            profile=profile,
            folder=space.new_folder(),
            size=original.stat().st_size,
            user=user,
        )
        try:
            file.original.hardlink_to(original)
        except OSError:
            shutil.copyfile(original, file.original)
        batch = Batch(file=file, folder=file.folder)

        def report(percent: int, number: int = number, file: CallFile = file) -> None:
            progress((100 * number + percent) // len(parts), f"Reading {file}")

        batch.first_row = part_read(db, part, profile, batch.path / folders.RECORDS, report)
        check_carriers(db, batch, user)
        space.sync_ahead(batch.path)
        yield batch
    for used in {original, *(part.path for part in parts)}:
        used.unlink()


def _copy(path: Path, copy: Path) -> Path:
    """The copy is what is read and kept, whatever happens to the user's file meanwhile."""
    try:
        path.open("rb").close()
    except OSError as error:
        raise Refusal(f"{path}: {error.strerror}.") from None
    if not path.is_file():
        raise Refusal(f"{path}: This is not an ordinary file.")
    check_size(path.name, path.stat().st_size, LARGEST_FILE)
    return shutil.copyfile(path, copy)


def _printable(name: str) -> str:
    return "".join(letter if letter.isprintable() else "?" for letter in name)[:255]


def _settle_earlier_copies(batch: Batch, user: Any) -> None:
    """A file sent again after a fix has brought in calls that its first copy still holds in suspense."""
    waiting = suspended(user=user).exclude(batch=batch).filter(batch__file__size=batch.file.size)
    for earlier in CallFile.objects.filter(pk__in=waiting.values("batch__file")) if batch.accepted else ():
        if filecmp.cmp(earlier.original, batch.file.original, shallow=False):
            lots_retry(lots=waiting.filter(batch__file=earlier), user=user)
