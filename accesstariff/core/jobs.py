"""Background work. A task is a function `(job, **arguments) -> Outcome` that is safe to run twice."""

import logging
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from django.db import transaction
from django.utils import timezone
from django.utils.module_loading import autodiscover_modules, import_string
from filelock import Timeout

from accesstariff.core.errors import Refusal
from accesstariff.core.files import lock
from accesstariff.core.history import acting_as
from accesstariff.core.models import Job
from accesstariff.core.moves import path_released, path_today

logger = logging.getLogger(__name__)

MAX_ATTEMPTS = 3
UNFINISHED = (Job.State.QUEUED, Job.State.RUNNING)


@dataclass(frozen=True)
class Outcome:
    message: str
    link: str = ""


Task = Callable[..., Outcome]
T = TypeVar("T", bound=Task)

_daily: dict[Task, str] = {}
_watchers: list[Callable[[], None]] = []


def daily(title: str) -> Callable[[T], T]:
    """Put a task in an app's `tasks.py` on the schedule. It gets `day`, and does all that is owed by then."""

    def register(task: T) -> T:
        _daily[task] = title
        return task

    return register


def each_minute(watcher: Callable[[], None]) -> Callable[[], None]:
    """Call a function in an app's `tasks.py` at each tick of the schedule. It may only start jobs."""
    _watchers.append(watcher)
    return watcher


def task_name(task: Task) -> str:
    """The name that its jobs are stored under. It stays the same wherever the function moves."""
    return path_released(f"{task.__module__}.{task.__name__}")


def job_start(
    task: Task, title: str, *, user: Any = None, parent: Job | None = None, once: str = "", **arguments: Any
) -> Job:
    """Queue `task` with JSON `arguments`. A task is started only one time for each value of `once`."""
    name = task_name(task)
    values = {"title": title[:200], "task": name, "arguments": arguments, "user": user, "parent": parent}
    if once:
        job, is_new = Job.objects.get_or_create(once_key=f"{name} {once}", defaults=values)
    else:
        job, is_new = Job.objects.create(**values), True
    if is_new:
        _send(job)
    return job


def may_retry(job: Job, user: Any) -> bool:
    return job.state == Job.State.FAILED and (job.user == user or user.has_perm("core.retry_job"))


def job_retry(job: Job) -> None:
    failed = Job.objects.filter(pk=job.pk, state=Job.State.FAILED)
    if failed.update(state=Job.State.QUEUED, attempts=0, percent=0, message="", link="", finished_at=None):
        _send(job)


def job_run(job_id: int) -> None:
    """Run a job, unless it is finished or another worker holds it."""
    with suppress(Timeout), lock(f"job-{job_id}").acquire(blocking=False) as held:
        if job := Job.objects.filter(pk=job_id, state__in=UNFINISHED).first():
            job.state, job.attempts = Job.State.RUNNING, job.attempts + 1
            job.save()
            job.state, outcome = _attempt(job)
            job.message, job.link, job.finished_at = outcome.message, outcome.link, timezone.now()
            job.percent = 100 if job.state == Job.State.DONE else job.percent
            job.save()
        with suppress(OSError):
            Path(held.lock_file).unlink()


def jobs_resend() -> None:
    """Send again the jobs that a crash or the broker may have lost. One that is running ignores it."""
    for job in Job.objects.filter(state__in=UNFINISHED).order_by("pk")[:500]:
        _send(job)


def schedule_tick(today: date) -> None:
    jobs_resend()
    autodiscover_modules("tasks")
    for task, title in _daily.items():
        job_start(task, f"{title}, {today}", once=today.isoformat(), day=today.isoformat())
    for watcher in _watchers:
        watcher()


def _attempt(job: Job) -> tuple[Job.State, Outcome]:
    if job.attempts > MAX_ATTEMPTS:
        return Job.State.FAILED, Outcome(f"The worker stopped {MAX_ATTEMPTS} times while it ran this job.")
    try:
        with acting_as(job.user):
            return Job.State.DONE, import_string(path_today(job.task))(job, **job.arguments)
    except Refusal as refusal:
        return Job.State.FAILED, Outcome(str(refusal), job.link)  # The task may have set it to a remedy.
    except Exception as error:
        logger.exception("Job %s failed", job.pk)
        return Job.State.FAILED, Outcome(f"{type(error).__name__}: {error}")


def _send(job: Job) -> None:
    # Celery is slow to import, and commands do their work without it.
    from accesstariff.core.worker import send

    transaction.on_commit(partial(send, job.pk))
