"""Background work. A task is a function `(job, **arguments) -> Outcome` that is safe to run twice."""

from accesstariff.core.jobs.registry import Outcome, Task, daily, each_minute, task_name
from accesstariff.core.jobs.running import (
    MAX_ATTEMPTS,
    UNFINISHED,
    job_retry,
    job_run,
    job_start,
    jobs_resend,
    may_retry,
    schedule_tick,
)

__all__ = [
    "MAX_ATTEMPTS",
    "UNFINISHED",
    "Outcome",
    "Task",
    "daily",
    "each_minute",
    "job_retry",
    "job_run",
    "job_start",
    "jobs_resend",
    "may_retry",
    "schedule_tick",
    "task_name",
]
