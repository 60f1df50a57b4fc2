"""The Celery application: `celery -A accesstariff worker` and `celery -A accesstariff beat`."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "accesstariff.settings")

app = Celery("accesstariff", include=["accesstariff.core.jobs.worker"])
app.config_from_object("django.conf:settings", namespace="CELERY")
