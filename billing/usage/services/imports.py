from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from accesstariff.core.values.errors import Refusal
from billing.usage.models import CallFile, Profile
from billing.usage.rules.totals import Counts
from billing.usage.selectors.readings import file_warnings
from billing.usage.selectors.totals import counts_of, suspended
from billing.usage.services.corrections import lots_retry
from billing.usage.services.reading import READING, batches_read
from billing.usage.services.steps import Progress, quietly, share_of
from billing.usage.services.withdrawing import legs_settle
from billing.usage.store import folders
from billing.usage.store.committing import batches_commit, store_lock
from billing.usage.store.copies import ReadDifferently, first_readings, is_copy, standing
from billing.usage.store.engine import engine
from carriers.directory.models import User


@dataclass(frozen=True)
class Imported:
    files: list[CallFile]  # each sheet of a workbook, and each member of an archive, is one
    counts: Counts

    @property
    def warnings(self) -> list[str]:
        return list(dict.fromkeys(warning for file in self.files for warning in file_warnings(file)))


def usage_import(
    *, path: Path, user: User | None = None, profile: Profile | None = None, progress: Progress = quietly
) -> Imported:
    """Import one file of calls. It refuses what `files_import` refuses."""
    return files_import(paths=[path], user=user, profile=profile, progress=progress)


def files_import(
    *,
    paths: Sequence[Path],
    user: User | None = None,
    profile: Profile | None = None,
    progress: Progress = quietly,
) -> Imported:
    """Read all of the files, so that a refusal changes nothing, and then commit each one whole.

    Refuses a file that cannot be read, or that has calls of a carrier that the user does not work for.
    Raises `ReadDifferently` if a file has been imported before, and was read in another way.
    """
    with folders.workspace(", ".join(path.name for path in paths)) as space, engine(space.scratch) as db:
        batches = batches_read(db, space, paths, user, profile, share_of(progress, 0, READING, 100))
        with store_lock():
            for batch, earlier in first_readings(db, batches):
                raise ReadDifferently(batch.file, earlier)
            counts = batches_commit(db, space, batches, share_of(progress, READING, 100, 100))
            if counts.suspended and legs_settle(db, space, after_batch=batches[0].pk - 1):
                counts = counts_of([batch.file for batch in batches])
    _retry_earlier_copies([batch.file for batch in batches if batch.accepted], user)
    return Imported([batch.file for batch in batches], counts)


def _retry_earlier_copies(files: Sequence[CallFile], user: User | None) -> None:
    """A file sent again after a fix has brought in calls that its first copy still holds in suspense."""
    waiting = suspended(user=user)
    held = standing().filter(pk__in=waiting.values("batch__file"), size__in={file.size for file in files})
    for earlier in held:
        if earlier.original.is_file() and any(earlier != file and is_copy(earlier, file) for file in files):
            with suppress(Refusal):  # They stay in suspense, where Retry says why.
                lots_retry(lots=waiting.filter(batch__file=earlier), user=user)
