"""A look at a source. A file is fetched once it has stood unchanged between two looks."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, time

from django.db import transaction
from django.utils import timezone
from filelock import Timeout

from accesstariff.core.files import lock
from accesstariff.core.models import Job
from accesstariff.core.tables.unpacking import MB
from accesstariff.core.values.errors import Refusal
from accesstariff.core.values.words import counted
from billing.bank.readers.files import LARGEST_FILE
from billing.collection.models import Look, RemoteFile, Source
from billing.collection.readers.sftp import Folder, Listed, Unreadable, folder_open
from billing.collection.services.secrets import credentials_of
from billing.usage.services.inbox import SETTLED_AFTER, upload_name, upload_path, uploads_remove

LARGEST = {Source.Kind.CALLS.value: 5000 * MB, Source.Kind.BANK.value: LARGEST_FILE}
MOST_AT_ONCE = 200  # The rest are fetched a minute later.

State = RemoteFile.State
Importer = Callable[[Source, str], Job]  # starts the import of a kept upload


@dataclass
class Fetched:
    fetched: int = 0
    waiting: int = 0
    failed: int = 0

    def __str__(self) -> str:
        sentences = [f"Fetched {counted(self.fetched, 'file')}."]
        if self.waiting:
            sentences.append(
                f"{self.waiting:,} more may still be written, and will be fetched once finished."
            )
        if self.failed:
            sentences.append(f"{self.failed:,} cannot be fetched.")
        return " ".join(sentences)


def source_fetch(*, source: Source, start_import: Importer) -> Fetched:
    """Fetch what is new and finished. Refuses if the server fails, and keeps the files that came whole."""
    try:
        with lock(f"source-{source.pk}").acquire(blocking=False):
            return _look(source, start_import)
    except Timeout:
        raise Refusal(f"{source} is being fetched already.") from None


def _look(source: Source, start_import: Importer) -> Fetched:
    now = timezone.now()
    # Noted first, so that a look that crashes is not tried again each minute.
    look, _ = Look.objects.update_or_create(source=source, defaults={"looked_at": now})
    try:
        with folder_open(source, credentials_of(source)) as folder:
            ready = _note(source, folder.files(), timezone.now())
            ready.sort(key=lambda file: (file.state == State.FAILED, file.modified))
            count = sum(_fetch(folder, file, start_import) for file in ready[:MOST_AT_ONCE])
    except Refusal as refusal:
        Look.objects.filter(pk=look.pk).update(error=str(refusal))
        raise
    Look.objects.filter(pk=look.pk).update(succeeded_at=now, error="")
    return Fetched(
        count, *(source.files.filter(state=state).count() for state in (State.WAITING, State.FAILED))
    )


@transaction.atomic
def _note(source: Source, listed: list[Listed], now: datetime) -> list[RemoteFile]:
    """Bring our list up to date, and return what is ready. Only our own clock says how long a file stood."""
    earliest = timezone.make_aware(datetime.combine(source.start_date, time())) if source.start_date else None
    known = {file.name: file for file in source.files.all()}
    ready = []
    for name, size, modified in listed:
        if not size or len(name) > 255 or (earliest and modified < earliest.timestamp()):
            continue
        file = known.pop(name, None) or RemoteFile(source=source, name=name)
        if (file.size, file.modified) != (size, modified):
            file.size = size
            file.modified = modified
            _wait(file, now)
        elif file.state != State.FETCHED and now - file.seen_at >= SETTLED_AFTER:
            ready.append(file)
    gone = [file.pk for file in known.values() if file.state != State.FETCHED]
    source.files.filter(pk__in=gone).delete()
    return ready


def _wait(file: RemoteFile, now: datetime) -> None:
    file.is_growing = bool(file.pk) and file.state == State.WAITING
    file.is_ignored = False
    file.state = State.WAITING
    file.seen_at = now
    file.error = ""
    file.save()


def _fetch(folder: Folder, file: RemoteFile, start_import: Importer) -> bool:
    kept = upload_name(file.name)
    limit = LARGEST[file.source.kind]
    try:
        if file.size > limit:
            raise Unreadable(f"It is larger than {limit // MB:,} MB.")
        if folder.download(Listed(file.name, file.size, file.modified), upload_path(kept)):
            with transaction.atomic():
                file.job = start_import(file.source, kept)
                file.state = State.FETCHED
                file.error = ""
                file.save()
        else:
            _wait(file, timezone.now())
    except Unreadable as refusal:
        file.state = State.FAILED
        file.error = str(refusal)
        file.save()
    finally:
        if file.state != State.FETCHED:
            uploads_remove([kept])
    return file.state == State.FETCHED
