from typing import Any, get_args

from django.core.exceptions import ValidationError
from django.core.validators import MinValueValidator
from django.db import models
from django.utils.timezone import localdate

from accesstariff.core.db.dates import check_happened
from billing.summaries.models.base import UsageRecord, check_not_closed
from billing.summaries.models.unmeasured import UnmeasuredLine
from carriers.accounts.models import Account
from carriers.orders.rules.outages import SURRENDER, elapsed_minutes
from carriers.tariffs.rules.terms.services import Exclusion


def causes() -> dict[str, str]:
    return {cause: cause.capitalize() for cause in (SURRENDER, *get_args(Exclusion))}


class LineOutage(UsageRecord):
    """Credited from the lines' assumed minutes, on the bill that closes the period of its restoration."""

    account = models.ForeignKey(Account, models.PROTECT, related_name="+", editable=False)
    line = models.ForeignKey(UnmeasuredLine, models.PROTECT, related_name="outages", verbose_name="circuit")
    quantity = models.PositiveSmallIntegerField("lines out", default=1, validators=[MinValueValidator(1)])
    reported_at = models.DateTimeField("reported")
    restored_at = models.DateTimeField("restored")
    cause = models.CharField(
        max_length=60, blank=True, choices=causes, help_text="Leave it empty for a fault of the company's."
    )
    ticket = models.CharField(
        "trouble ticket", max_length=40, blank=True, help_text="Outages with one ticket have one cause."
    )

    class Meta:
        ordering = ["-reported_at", "-pk"]
        verbose_name = "outage of unmeasured lines"
        verbose_name_plural = "outages of unmeasured lines"

    def __str__(self) -> str:
        return f"Outage of {self.line} from {localdate(self.reported_at)}"

    def save(self, **kwargs: Any) -> None:
        self.account_id = self.line.account_id
        super().save(**kwargs)

    def clean(self) -> None:
        check_happened(self, "reported_at", "restored_at")
        if not (self.line_id and self.quantity and self.reported_at and self.restored_at):
            return
        if self.restored_at < self.reported_at:
            raise ValidationError({"restored_at": "The restoration is before the report."})
        day = localdate(self.reported_at)
        if day not in self.line.days:
            raise ValidationError({"reported_at": f"{self.line} was not in service on {day}."})
        check_not_closed(self.line.account, day, "reported_at")
        others = LineOutage.objects.filter(line=self.line).exclude(pk=self.pk)
        at_once = others.filter(reported_at__lt=self.restored_at, restored_at__gt=self.reported_at)
        left = self.line.quantity - sum(other.quantity for other in at_once)
        if self.quantity > left:
            raise ValidationError({"quantity": f"{self.line} had only {max(left, 0)} working at that time."})

    @property
    def minutes(self) -> int:
        return elapsed_minutes(self.reported_at, self.restored_at)
