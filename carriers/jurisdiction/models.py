from django.core.exceptions import ValidationError
from django.db import models

from accesstariff.core.fields import ExactField
from accesstariff.core.records import PERCENT, Tracked
from carriers.accounts.models import Account
from carriers.directory.models import Office


class FactorReport(Tracked):
    """A PIU or PVU for an account, from whatever source."""

    class Kind(models.TextChoices):
        PIU = "piu", "PIU"
        PVU = "pvu", "PVU"

    class Scope(models.TextChoices):
        ALL = "all"
        ORIGINATING = "originating"
        TERMINATING = "terminating"
        TOLL_FREE = "toll-free", "Toll-free"
        FACILITY = "facility"

    class Source(models.TextChoices):
        CUSTOMER = "customer"
        ORDER = "order"
        DESIGNATED = "designated"
        DEVELOPED = "developed"
        AUDIT = "audit"

    carrier_path = "account__carrier"

    account = models.ForeignKey(Account, models.PROTECT, related_name="factor_reports")
    kind = models.CharField(max_length=3, choices=Kind, default=Kind.PIU)
    applies_to = models.CharField(max_length=12, choices=Scope, default=Scope.ALL)
    office = models.ForeignKey(
        Office, models.PROTECT, null=True, blank=True, related_name="+", help_text="Empty for all offices."
    )
    percent = ExactField(validators=PERCENT)
    received_date = models.DateField("received")
    source = models.CharField(max_length=12, choices=Source, default=Source.CUSTOMER)
    locked_from = models.DateField(null=True, blank=True, help_text="For an audit: the first day it governs.")
    locked_through = models.DateField(
        null=True, blank=True, help_text="For an audit: the last day it governs."
    )

    class Meta:
        ordering = ["-received_date", "-pk"]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} {self.percent:f}, {self.applies_to}, received {self.received_date}"

    def clean(self) -> None:
        if self.source != self.Source.AUDIT and (self.locked_from or self.locked_through):
            raise ValidationError({"source": "Only an audited factor is locked."})
        if bool(self.locked_from) != bool(self.locked_through):
            raise ValidationError({"locked_through": "Give both the first and the last day, or neither."})
        if self.locked_from and self.locked_through and self.locked_through < self.locked_from:
            raise ValidationError({"locked_through": "The last day is before the first."})
