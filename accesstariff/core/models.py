from django.conf import settings
from django.db import models

from accesstariff.core.records import Record


class Job(Record):
    """Work done in the background. This row is the truth; Celery only carries its number."""

    class State(models.TextChoices):
        QUEUED = "queued"
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"

    carrier_path = None

    title = models.CharField(max_length=200)
    task = models.CharField(max_length=200)
    arguments = models.JSONField(default=dict)
    once_key = models.CharField(max_length=240, unique=True, null=True, blank=True, editable=False)
    parent = models.ForeignKey("self", models.CASCADE, null=True, related_name="children")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, verbose_name="started by")
    state = models.CharField(max_length=10, choices=State, default=State.QUEUED, db_index=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    percent = models.PositiveSmallIntegerField("progress", default=0)
    message = models.TextField(blank=True)
    link = models.CharField(max_length=500, blank=True)
    created_at = models.DateTimeField("queued", auto_now_add=True)
    finished_at = models.DateTimeField("finished", null=True)

    class Meta:
        ordering = ["-pk"]
        default_permissions = ["view", "retry"]
        permissions = [("load_tables", "Can load tables from files")]

    def __str__(self) -> str:
        return self.title

    def report(self, percent: int, message: str) -> None:
        """Show progress. Others see it only if it is reported outside a transaction."""
        self.percent, self.message = percent, message
        self.save(update_fields=["percent", "message"])
