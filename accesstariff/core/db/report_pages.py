"""A report is a page with a permission. Django keeps permissions and admin pages only for models."""

from typing import Any

from django.db import models


class _NoRows(models.Manager[Any]):
    def get_queryset(self) -> models.QuerySet[Any]:
        return super().get_queryset().none()


class ReportPage(models.Model):
    """A model with no table. Its name gives a report its address, and the permission to view it."""

    objects = _NoRows()

    class Meta:
        abstract = True
        managed = False
        default_permissions = ["view"]
