"""Turning files into batches that are not yet screened. Nothing here writes to the database."""

import shutil
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from accesstariff.core.tables.unpacking import check_size
from accesstariff.core.values.errors import Refusal
from billing.usage.models import Batch, CallFile, Profile
from billing.usage.readers.columns import is_cover_sheet
from billing.usage.readers.files import part_read, part_reader
from billing.usage.readers.parts import LARGEST_FILE, Part, file_parts
from billing.usage.selectors.totals import profile_for
from billing.usage.services.steps import Progress, check_carriers, share_of
from billing.usage.store import folders
from billing.usage.store.background import BackgroundWork
from billing.usage.store.engine import Engine
from billing.usage.store.originals import Changed, Originals
from carriers.directory.models import User

READING = 60  # percent of an import's time


def batches_read(
    db: Engine,
    space: folders.Workspace,
    paths: Sequence[Path],
    user: User | None,
    profile: Profile | None,
    progress: Progress,
) -> list[Batch]:
    """A batch for each table of calls in the files. Refuses a file that is empty, too large or unreadable."""
    read = partial(_batches_read, db, space, paths, user, profile, progress)
    try:
        return read(copy_first=False)
    except Changed:  # as when a switch is still adding to its file
        return read(copy_first=True)


def kept_part(db: Engine, space: folders.Workspace, file: CallFile) -> Part:
    """The file's table, from the copy that was kept. Refuses if that copy is lost."""
    if not file.original.is_file():
        raise Refusal(f"{file}: Its copy in the home folder is missing. Restore {file.original}.")
    parts = list(file_parts(db, file.original, file.upload_name or file.name, space.scratch))
    # Release 0.2 counted hidden sheets too, so a sheet's place may have changed. Its name has not.
    named = [part for part in parts if _printable(part.source) == file.name]
    if len(named) == 1:
        return named[0]
    if not named and ", sheet " in file.name:
        raise Refusal(f"{file}: This sheet is hidden, and so is no longer read. Back the file out instead.")
    return parts[file.part]


def kept_file_read(
    db: Engine, space: folders.Workspace, kept: CallFile, profile: Profile | None, user: User | None
) -> Batch:
    """The whole of a kept file, as if it came today."""
    file = CallFile(
        name=kept.name,
        upload_name=kept.upload_name,
        part=kept.part,
        notes=kept.notes,
        profile=profile,
        folder=space.new_folder(),
        user=user,
    )
    batch = Batch(file=file, folder=file.folder)
    batch.first_row = part_read(db, kept_part(db, space, kept), profile, batch.path / folders.RECORDS)
    _keep(kept.original, file)
    check_carriers(db, batch, user)
    return batch


def _batches_read(
    db: Engine,
    space: folders.Workspace,
    paths: Sequence[Path],
    user: User | None,
    profile: Profile | None,
    progress: Progress,
    *,
    copy_first: bool,
) -> list[Batch]:
    with Originals(space.scratch, copy_first=copy_first) as originals, BackgroundWork(db) as background:
        reading = _Reading(db, background, space, originals, user)
        for at, path in enumerate(paths):
            own = share_of(progress, at, at + 1, len(paths))
            reading.start(path, profile or profile_for(path.name, user), own)
    return reading.batches


@dataclass
class _Reading:
    db: Engine
    background: BackgroundWork
    space: folders.Workspace
    originals: Originals
    user: User | None
    batches: list[Batch] = field(default_factory=list)

    def start(self, path: Path, profile: Profile | None, progress: Progress) -> None:
        _check_file(path)
        readable = self.originals.add(path)
        parts = list(file_parts(self.db, readable, path.name, self.space.scratch))
        wanted = [part for part in parts if not is_cover_sheet(part, profile)] or parts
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
                notes="\n".join(map(_printable, part.notes)),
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

        self.background.start(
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
