from django.conf import settings
from django.db import models

from accesstariff.core.db.records import Permanent
from accesstariff.core.db.typed_json import TypedJSONField
from audits.checks.models.findings import Verdict


class Verification(Permanent):
    """What `verify` found when someone ran it from the screen."""

    carrier_path = None  # it spans carriers, so a limited user sees only their own

    scope = models.CharField("bills checked", max_length=200)
    verdict = TypedJSONField(holds=Verdict)
    recorded_at = models.DateTimeField("finished", auto_now_add=True)
    recorded_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", verbose_name="started by"
    )

    class Meta:
        ordering = ["-pk"]
        default_permissions = ["view", "add"]

    def __str__(self) -> str:
        return f"Verification of {self.scope}"
