import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from django.core.files.uploadedfile import UploadedFile
from django.db.models import QuerySet
from django.utils import timezone

from accesstariff.core.db.records import visible
from accesstariff.core.jobs import UNFINISHED, Outcome, each_minute, job_start, task_name
from accesstariff.core.links import link
from accesstariff.core.models import Job
from accesstariff.core.values.errors import Refusal
from accesstariff.core.values.words import counted
from billing.usage.models import CallFile, HeldOver, Profile, SetAside, StruckCall
from billing.usage.selectors.ownership import unchecked_batches
from billing.usage.selectors.totals import latest_batch, set_aside
from billing.usage.services import Imported, file_back_out, files_import, inbox, lots_retry, usage_import
from billing.usage.services.owners import Reassigned, calls_reassign, held_over_release
from billing.usage.services.replacing import Replaced, Replacement, files_replace
from billing.usage.services.striking import call_bring_back, call_set_aside
from billing.usage.store.copies import ReadDifferently
from billing.usage.store.owners import Owners
from carriers.directory.models import User

WARNINGS_SHOWN = 5


def upload_start(uploads: Sequence[UploadedFile], profile: Profile | None, user: User) -> Job:
    title = f"Import {', '.join(str(upload.name) for upload in uploads)}"
    kept = inbox.uploads_keep(uploads)
    return job_start(import_uploads, title, user=user, uploads=kept, profile_id=profile and profile.pk)


def import_uploads(job: Job, *, uploads: list[str], profile_id: int | None = None) -> Outcome:
    paths = [inbox.upload_path(name) for name in uploads]
    with _offering_to_replace(job):
        imported = files_import(paths=paths, user=job.user, profile=_profile(profile_id), progress=job.report)
    inbox.uploads_remove(uploads)
    return _outcome(imported)


def replace_start(
    replacement: Replacement,
    *,
    reason: str,
    user: User,
    previewed: str | None = None,
    refused: Job | None = None,
) -> Job:
    """Start a job that replaces the reading of kept files, or of those that `refused` did not import."""
    agreed: dict[str, Any] = {"user": user, "reason": reason, "previewed": previewed}
    title = f"Replace the first reading of {replacement}"
    if refused:
        return job_start(replace_refused, title, refused_id=refused.pk, **agreed)
    return job_start(
        replace_kept,
        title,
        file_ids=[file.pk for file in replacement.files],
        profile_id=replacement.profile and replacement.profile.pk,
        is_standard=replacement.is_standard,
        **agreed,
    )


def replace_upload_start(upload: UploadedFile, profile: Profile | None, *, reason: str, user: User) -> Job:
    title = f"Import {upload.name} in place of its first reading"
    kept = inbox.uploads_keep([upload])
    return job_start(
        replace_uploads, title, user=user, uploads=kept, profile_id=profile and profile.pk, reason=reason
    )


def replace_uploads(job: Job, *, uploads: list[str], profile_id: int | None, reason: str) -> Outcome:
    replacement = Replacement(
        paths=[inbox.upload_path(name) for name in uploads], profile=_profile(profile_id)
    )
    replaced = files_replace(replacement, reason=reason, user=job.user, progress=job.report)
    inbox.uploads_remove(uploads)
    return _replaced(replaced)


def replace_kept(
    job: Job,
    *,
    file_ids: list[int],
    profile_id: int | None,
    is_standard: bool,
    reason: str,
    previewed: str | None,
) -> Outcome:
    files = list(CallFile.objects.filter(pk__in=file_ids))
    replacement = Replacement(files=files, profile=_profile(profile_id), is_standard=is_standard)
    return _replaced(
        files_replace(replacement, reason=reason, user=job.user, previewed=previewed, progress=job.report)
    )


def replace_refused(job: Job, *, refused_id: int, reason: str, previewed: str | None) -> Outcome:
    refused = Job.objects.get(pk=refused_id)
    replacement = replacement_for(refused)
    before = replacement.paths[0].stat().st_mtime_ns
    replaced = files_replace(
        replacement, reason=reason, user=job.user, previewed=previewed, progress=job.report
    )
    if is_from_inbox(refused):
        _put_away(replacement.paths[0], before, replaced.after.files[-1])
    else:
        inbox.uploads_remove(refused.arguments["uploads"])
    outcome = _replaced(replaced)
    refusal_settle(refused, outcome)
    return outcome


def awaiting_decision(jobs: QuerySet[Job]) -> QuerySet[Job]:
    """Imports that were refused because they would have billed a file a second time."""
    imports = [task_name(import_uploads), task_name(import_from_inbox)]
    return jobs.filter(task__in=imports, state=Job.State.FAILED).exclude(link="")


def is_from_inbox(job: Job) -> bool:
    return job.task == task_name(import_from_inbox)


def replacement_for(refused: Job) -> Replacement:
    if is_from_inbox(refused):
        paths = [_inbox_file(refused.arguments["name"])]
    else:
        paths = [inbox.upload_path(name) for name in refused.arguments["uploads"]]
    for path in paths:
        if not path.exists():
            raise Refusal(f"{path.name} is no longer waiting. It has been imported, or removed.")
    return Replacement(paths=paths, profile=_profile(refused.arguments.get("profile_id")))


def refusal_settle(refused: Job, outcome: Outcome) -> None:
    """Staff have decided, so the job no longer counts as failed."""
    message = f"{refused.message}\nSince then: {outcome.message}"
    Job.objects.filter(pk=refused.pk).update(state=Job.State.DONE, message=message, link=outcome.link)


@each_minute
def watch_inbox() -> None:
    for arrival in inbox.arrivals(timezone.now()):
        if arrival.is_complete:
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
    bringing = [task_name(task) for task in (import_uploads, replace_uploads, replace_kept, replace_refused)]
    uploads = Job.objects.filter(task__in=bringing, state__in=UNFINISHED).count()
    return Backlog(len(keys) - len(refused) + uploads, refused)


def import_from_inbox(job: Job, *, name: str) -> Outcome:
    """A file that is refused stays where it is, so that this can be tried again. `name` is in hex."""
    path = _inbox_file(name)
    if not path.exists():
        return Outcome("The file is no longer in the watched folder.")
    before = path.stat().st_mtime_ns
    with _offering_to_replace(job):
        imported = usage_import(path=path, progress=job.report)
    _put_away(path, before, imported.files[0])
    return _outcome(imported)


@each_minute
def watch_owners() -> None:
    """Suspense and the accounts' totals follow a changed account or CIC, whether or not a bill is due."""
    owners = Owners()
    if unchecked_batches(owners).exists():
        job_start(reassign, "Check whose calls are whose", once=f"{owners.digest} {latest_batch()}")


def reassign(job: Job) -> Outcome:
    return _reassigned(calls_reassign())


def held_over_start(user: User) -> Job:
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


def back_out(job: Job, *, file_id: int, reason: str, previewed: str | None = None) -> Outcome:
    file = CallFile.objects.get(pk=file_id)
    kept = file_back_out(file=file, reason=reason, user=job.user, previewed=previewed)
    others = f" Other files keep {counted(kept, 'call')} billed." if kept else ""
    return Outcome(f"{file} is backed out.{others}", file.get_absolute_url())


def set_call_aside(job: Job, *, file_id: int, row: int, reason: str, previewed: str | None = None) -> Outcome:
    file = CallFile.objects.get(pk=file_id)
    others = call_set_aside(file=file, row=row, reason=reason, user=job.user, previewed=previewed)
    instead = " Another version of it, which was in suspense, is accepted instead." if others else ""
    return Outcome(f"The call is set aside.{instead}", link("usage_struckcall_changelist"))


def bring_call_back(job: Job, *, call_id: int, reason: str, previewed: str | None = None) -> Outcome:
    call = StruckCall.objects.get(pk=call_id)
    if call_bring_back(call=call, reason=reason, user=job.user, previewed=previewed):
        return Outcome("The call is accepted again.", link("usage_struckcall_changelist"))
    message = (
        "The call is no longer set aside, but it is not accepted either. It is in suspense, or its file "
        "has been backed out."
    )
    return Outcome(message, link("usage_setaside_causes"))


@contextmanager
def _offering_to_replace(job: Job) -> Iterator[None]:
    try:
        yield
    except ReadDifferently as refusal:
        job.link = link("usage_callfile_decide", job.pk)
        raise Refusal(f"{refusal} You can replace the first reading.") from None


def _profile(profile_id: int | None) -> Profile | None:
    return Profile.objects.filter(pk=profile_id).first() if profile_id else None


def _inbox_file(name: str) -> Path:
    return inbox.inbox_path() / os.fsdecode(bytes.fromhex(name))


def _put_away(path: Path, read_as_of: int, file: CallFile) -> None:
    if path.stat().st_mtime_ns == read_as_of:  # If the switch has added to it, the next look finds that.
        inbox.inbox_put_away(path, file.pk)


def _replaced(replaced: Replaced) -> Outcome:
    outcome = _outcome(Imported(replaced.after.files, replaced.after.counts))
    return Outcome(" ".join([outcome.message, *replaced.sentences]), outcome.link)


def _reassigned(done: Reassigned) -> Outcome:
    if done.stuck:
        raise Refusal("\n".join([str(done), *sorted(set(done.stuck.values()))]))
    return Outcome(str(done), link("usage_setaside_causes"))


def _outcome(imported: Imported) -> Outcome:
    first, *others = imported.files
    what = f"{len(imported.files)} files" if others else first
    where = link("usage_callfile_changelist") if others else first.get_absolute_url()
    return Outcome("\n".join([f"{what}: {imported.counts}.", *imported.warnings[:WARNINGS_SHOWN]]), where)
