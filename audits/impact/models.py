from django.db import models

from accesstariff.core.db.fields import ExactField, MoneyField
from accesstariff.core.db.records import Record
from accesstariff.core.links import link
from carriers.accounts.models import Account
from carriers.filings.models import Filing


class Study(Record):
    """Past billing periods, priced without a filing and with it. A new study replaces the last."""

    carrier_path = None

    filing = models.OneToOneField(Filing, models.CASCADE, related_name="+")
    months = models.PositiveSmallIntegerField()
    basis = models.TextField(help_text="Identifies the drafts that were priced.")
    started_at = models.DateTimeField(null=True, editable=False)
    created_at = models.DateTimeField("priced", auto_now_add=True)

    class Meta:
        ordering = ["-pk"]
        verbose_name = "revenue impact study"
        verbose_name_plural = "revenue impact studies"
        default_permissions = ["view", "add"]

    def __str__(self) -> str:
        return f"Revenue impact of {self.filing}"

    def get_absolute_url(self) -> str:
        return link("impact_study_of_filing", self.filing_id)


class StudyLine(Record):
    """One rate in one billing period of one account, or the reason that the period cannot be priced."""

    carrier_path = "account__carrier"

    study = models.ForeignKey(Study, models.CASCADE, related_name="lines")
    account = models.ForeignKey(Account, models.CASCADE, related_name="+")
    bill_date = models.DateField()
    rate_code = models.CharField(max_length=64, blank=True)
    name = models.TextField(blank=True)
    quantity = ExactField(null=True)
    unit = models.CharField(max_length=40, blank=True)
    present = MoneyField(default=0)
    proposed = MoneyField(default=0)
    has_calls = models.BooleanField(null=True, help_text="Whether its period had any. Not kept at first.")
    problem = models.TextField(blank=True)

    class Meta:
        ordering = ["pk"]
        default_permissions = []

    def __str__(self) -> str:
        return f"{self.bill_date} {self.rate_code}"
