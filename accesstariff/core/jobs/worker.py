"""The Celery tasks that carry jobs and drive the schedule."""

from contextlib import suppress
from threading import Thread
from typing import Any

from celery.beat import Service
from celery.signals import beat_init, setup_logging
from django.utils import timezone
from kombu.exceptions import OperationalError

from accesstariff.celery import app
from accesstariff.core.jobs.queue import RUN
from accesstariff.core.jobs.running import job_run, schedule_tick


@app.task(name=RUN)
def run(*, job_id: int) -> None:
    job_run(job_id)


@app.task(name="accesstariff.tick")
def tick() -> None:
    schedule_tick(timezone.localdate())


@beat_init.connect
def _tick_at_once(**_: Any) -> None:
    with suppress(OperationalError):
        tick.delay()


@setup_logging.connect
def _keep_djangos_logging(**_: Any) -> None:
    """A receiver, however empty, stops Celery from setting up logging of its own."""


def start_embedded() -> None:
    """Run a worker and the schedule as threads of this process."""
    worker = app.WorkController(
        pool_cls="threads",
        concurrency=2,
        prefetch_multiplier=0,
        without_heartbeat=True,
        without_mingle=True,
        without_gossip=True,
    )
    for service in (worker, Service(app, max_interval=5, scheduler_cls=app.conf.beat_scheduler)):
        Thread(target=service.start, daemon=True).start()
