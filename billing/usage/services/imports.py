import filecmp
import shutil
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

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
from billing.usage.store.originals import Changed, Originals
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
        read = partial(_batches_read, db, space, paths, user, profile, share_of(progress, 0, READING, 100))
        try:
            batches = read(copy_first=False)
        except Changed:  # as when a switch is still adding to its file
            batches = read(copy_first=True)
        counts = batches_commit(db, space, batches, share_of(progress, READING, 100, 100))
    _settle_earlier_copies([batch.file for batch in batches if batch.accepted], user)
    return Imported([batch.file for batch in batches], counts)


def _batches_read(
    db: Engine,
    space: folders.Workspace,
    paths: Sequence[Path],
    user: Any,
    profile: Profile | None,
    progress: Progress,
    *,
    copy_first: bool,
) -> list[Batch]:
    with Originals(space.scratch, copy_first=copy_first) as originals, Lanes(db) as lanes:
        reading = _Reading(db, lanes, space, originals, user)
        for at, path in enumerate(paths):
            own = share_of(progress, at, at + 1, len(paths))
            reading.start(path, profile or profile_for(path.name, user), own)
    return reading.batches


@dataclass
class _Reading:
    """Turns files into batches that are not yet screened."""

    db: Engine
    lanes: Lanes
    space: folders.Workspace
    originals: Originals
    user: Any
    batches: list[Batch] = field(default_factory=list)

    def start(self, path: Path, profile: Profile | None, progress: Progress) -> None:
        _check_file(path)
        readable = self.originals.add(path)
        parts = list(file_parts(self.db, readable, path.name, self.space.scratch))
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
                user=self.user,
            )
            self._start_part(readable, part, Batch(file=file, folder=file.folder), own)

    def _start_part(self, readable: Path, part: Part, batch: Batch, progress: Progress) -> None:
        def finish(first_row: int) -> None:
            batch.first_row = first_row
            self.space.sync_ahead(batch.path / folders.RECORDS)
            _keep(self.originals.copy_of(readable), batch.file)
            self.space.sync_ahead(batch.file.original, keep_in_memory=False)
            check_carriers(self.db, batch, self.user)
            if part.path != readable:
                part.path.unlink()
            self.batches.append(batch)

        self.lanes.start(
            part_reader(self.db, part, batch.file.profile, batch.path / folders.RECORDS),
            then=finish,
            report=lambda percent: progress(percent, f"Reading {batch.file}"),
        )


def _keep(original: Path, file: CallFile) -> None:
    file.size = original.stat().st_size
    try:
        file.original.hardlink_to(original)
    except OSError:
        shutil.copyfile(original, file.original)


def _check_file(path: Path) -> None:
    try:
        path.open("rb").close()
    except OSError as error:
        raise Refusal(f"{path}: {error.strerror}.") from None
    if not path.is_file():
        raise Refusal(f"{path}: This is not an ordinary file.")
    check_size(path.name, path.stat().st_size, LARGEST_FILE)


def _printable(name: str) -> str:
    return "".join(letter if letter.isprintable() else "?" for letter in name)[:255]


def _settle_earlier_copies(files: Sequence[CallFile], user: Any) -> None:
    """A file sent again after a fix has brought in calls that its first copy still holds in suspense."""
    waiting, alike = suspended(user=user), defaultdict(list)
    sizes = {file.size for file in files}
    for held in CallFile.objects.filter(pk__in=waiting.values("batch__file"), size__in=sizes):
        with suppress(FileNotFoundError):  # `verify` reports that.
            alike[_outline(held)].append(held)
    for file in files:
        for earlier in alike[_outline(file)]:
            if earlier != file and filecmp.cmp(earlier.original, file.original, shallow=False):
                lots_retry(lots=waiting.filter(batch__file=earlier), user=user)


def _outline(file: CallFile) -> tuple[int, int, bytes]:
    """Enough to tell most files apart without comparing each with each."""
    with file.original.open("rb") as original:
        return file.size, file.part, original.read(4096)
