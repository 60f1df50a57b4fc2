import os
from collections.abc import Sequence
from typing import Any, NamedTuple

from django.core.files.uploadedfile import UploadedFile
from django.utils import timezone

from accesstariff.core.errors import Refusal
from accesstariff.core.jobs import UNFINISHED, Outcome, each_minute, job_start, task_name
from accesstariff.core.links import link
from accesstariff.core.models import Job
from accesstariff.core.records import visible
from accesstariff.core.worklist import counted
from billing.usage import inbox
from billing.usage.models import CallFile, HeldOver, Profile, SetAside
from billing.usage.ownership import unchecked_batches
from billing.usage.selectors import latest_batch, set_aside
from billing.usage.services import Imported, file_back_out, files_import, lots_retry, usage_import
from billing.usage.services.owners import Reassigned, calls_reassign, held_over_release
from billing.usage.store.owners import Owners


def upload_start(uploads: Sequence[UploadedFile], profile: Profile | None, user: Any) -> Job:
    title = f"Import {', '.join(str(upload.name) for upload in uploads)}"
    kept = inbox.uploads_keep(uploads)
    return job_start(import_uploads, title, user=user, uploads=kept, profile_id=profile and profile.pk)


def import_uploads(job: Job, *, uploads: list[str], profile_id: int | None = None) -> Outcome:
    imported = files_import(
        paths=[inbox.upload_path(name) for name in uploads],
        user=job.user,
        profile=Profile.objects.filter(pk=profile_id).first() if profile_id else None,
        progress=job.report,
    )
    inbox.uploads_remove(uploads)
    return _outcome(imported)


@each_minute
def watch_inbox() -> None:
    for arrival in inbox.arrivals(timezone.now()):
        if arrival.is_settled:
            name = os.fsencode(arrival.path.name)
            title = f"Import {name.decode(errors='replace')} from the watched folder"
            job_start(import_from_inbox, title, once=arrival.key, name=name.hex())


class Backlog(NamedTuple):
    """The files of calls that have come and are not in yet."""

    coming: int  # uploads, and the watched folder's files that are arriving or being imported
    refused: list[Job]  # of those that stay in the watched folder


def backlog() -> Backlog:
    keys = [f"{task_name(import_from_inbox)} {each.key}" for each in inbox.arrivals(timezone.now())]
    refused = list(Job.objects.filter(once_key__in=keys, state=Job.State.FAILED))
    uploads = Job.objects.filter(task=task_name(import_uploads), state__in=UNFINISHED).count()
    return Backlog(len(keys) - len(refused) + uploads, refused)


def import_from_inbox(job: Job, *, name: str) -> Outcome:
    """A file that is refused stays where it is, so that this can be tried again. `name` is in hex."""
    path = inbox.inbox_path() / os.fsdecode(bytes.fromhex(name))
    if not path.exists():
        return Outcome("The file is no longer in the watched folder.")
    before = path.stat().st_mtime_ns
    imported = usage_import(path=path, progress=job.report)
    if path.stat().st_mtime_ns == before:  # If the switch has added to it, the next look finds that.
        inbox.inbox_put_away(path, imported.files[0].pk)
    return _outcome(imported)


@each_minute
def watch_owners() -> None:
    """Suspense and the accounts' totals follow a changed account or CIC, whether or not a bill is due."""
    owners = Owners()
    if unchecked_batches(owners).exists():
        job_start(reassign, "Check whose calls are whose", once=f"{owners.digest} {latest_batch()}")


def reassign(job: Job) -> Outcome:
    return _reassigned(calls_reassign())


def held_over_start(user: Any) -> Job:
    return job_start(move_held_over, "Move calls to their accounts", user=user)


def move_held_over(job: Job) -> Outcome:
    return _reassigned(held_over_release(held=visible(HeldOver.objects.all(), job.user)))


def retry(job: Job, *, wanted: dict[str, Any]) -> Outcome:
    counts = lots_retry(lots=set_aside(job.user).filter(**wanted), user=job.user, progress=job.report)
    return Outcome(f"{counts}.", link("usage_setaside_causes"))


def read_again(job: Job, *, file_id: int) -> Outcome:
    outcomes = [SetAside.Outcome.SUSPENDED, SetAside.Outcome.EXCLUDED]
    lots = set_aside(job.user).filter(batch__file=file_id, outcome__in=outcomes)
    counts = lots_retry(lots=lots, user=job.user, progress=job.report)
    return Outcome(f"{counts}.", link("usage_callfile_change", file_id))


def back_out(job: Job, *, file_id: int, reason: str) -> Outcome:
    file = CallFile.objects.get(pk=file_id)
    kept = file_back_out(file=file, reason=reason, user=job.user)
    others = f" Other files keep {counted(kept, 'call')} billed." if kept else ""
    return Outcome(f"{file} is backed out.{others}", file.get_absolute_url())


def _reassigned(done: Reassigned) -> Outcome:
    if done.stuck:
        raise Refusal("\n".join([str(done), *sorted(set(done.stuck.values()))]))
    return Outcome(str(done), link("usage_setaside_causes"))


def _outcome(imported: Imported) -> Outcome:
    first, *others = imported.files
    if others:
        return Outcome(f"{len(imported.files)} files: {imported.counts}.", link("usage_callfile_changelist"))
    return Outcome(f"{first}: {imported.counts}.", first.get_absolute_url())
