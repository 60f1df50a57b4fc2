"""Handing a job to the broker. It names the Celery task, and so needs nothing from the worker."""

import logging

logger = logging.getLogger(__name__)

RUN = "accesstariff.run"


def send(job_id: int) -> None:
    # Celery is slow to import, and commands do their work without it.
    from kombu.exceptions import OperationalError

    from accesstariff.celery import app

    try:
        app.signature(RUN).delay(job_id=job_id)
    except OperationalError:
        logger.warning("The broker is down. The schedule will send job %s again.", job_id)
