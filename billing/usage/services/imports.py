import filecmp
import shutil
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from uuid import uuid4

from accesstariff.core.errors import Refusal
from accesstariff.core.tables.unpacking import check_size
from billing.usage.models import Batch, CallFile, Profile
from billing.usage.readers.files import is_stray, part_reader
from billing.usage.readers.parts import LARGEST_FILE, Part, file_parts
from billing.usage.selectors import profile_for, suspended
from billing.usage.services.corrections import lots_retry
from billing.usage.services.steps import Progress, check_carriers, quietly, share_of
from billing.usage.store import folders
from billing.usage.store.committing import batches_commit
from billing.usage.store.engine import Engine, engine
from billing.usage.store.lanes import Lanes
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
    with folders.workspace(", ".join(path.name for path in paths)) as space, engine(space.scratch) as db:
        with Lanes(db) as lanes:
            reading = _Reading(db, lanes, space, user)
            for at, path in enumerate(paths):
                own = share_of(share_of(progress, 0, READING, 100), at, at + 1, len(paths))
                reading.start(path, profile or profile_for(path.name, user), own)
        counts = batches_commit(db, space, reading.batches, share_of(progress, READING, 100, 100))
    for batch in reading.batches:
        _settle_earlier_copies(batch, user)
    return Imported([batch.file for batch in reading.batches], counts)


@dataclass
class _Reading:
    """Turns files into batches that are not yet screened."""

    db: Engine
    lanes: Lanes
    space: folders.Workspace
    user: Any
    batches: list[Batch] = field(default_factory=list)

    def start(self, path: Path, profile: Profile | None, progress: Progress) -> None:
        original = _copy(path, self.space.scratch / uuid4().hex)
        parts = list(file_parts(self.db, original, path.name, self.space.scratch))
        wanted = [part for part in parts if not is_stray(part, profile)] or parts
        if not wanted:
            raise Refusal(f"{path.name}: The file is empty.")
        for number, part in enumerate(parts):
            own = share_of(progress, number, number + 1, len(parts))
            if part not in wanted:
                own(0, f"Passing over {part.source}, which has no calls")
                continue
            file = CallFile(
                name=_printable(part.source),
                upload_name=_printable(path.name),
                part=number,
                profile=profile,
                folder=self.space.new_folder(),
                size=original.stat().st_size,
                user=self.user,
            )
            _keep(original, file)
            self._start_part(part, Batch(file=file, folder=file.folder), own)
        for unused in {original, *(part.path for part in parts)} - {part.path for part in wanted}:
            unused.unlink()

    def _start_part(self, part: Part, batch: Batch, progress: Progress) -> None:
        def finish(first_row: int) -> None:
            batch.first_row = first_row
            check_carriers(self.db, batch, self.user)
            part.path.unlink()
            self.space.sync_ahead(batch.path / folders.RECORDS)
            self.space.let_go(batch.file.original)
            self.batches.append(batch)

        self.space.sync_ahead(batch.file.original)
        self.lanes.start(
            part_reader(self.db, part, batch.file.profile, batch.path / folders.RECORDS),
            then=finish,
            report=lambda percent: progress(percent, f"Reading {batch.file}"),
        )


def _keep(original: Path, file: CallFile) -> None:
    try:
        file.original.hardlink_to(original)
    except OSError:
        shutil.copyfile(original, file.original)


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
