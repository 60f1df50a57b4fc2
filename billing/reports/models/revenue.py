from django.db import models

from accesstariff.core.db.fields import MoneyField
from accesstariff.core.db.report_pages import ReportPage
from carriers.directory.models import Carrier


class RevenueReport(ReportPage):
    class Meta(ReportPage.Meta):
        app_label = "checks"
        verbose_name_plural = "revenue and minutes"


class RevenueSum(models.Model):
    """One row of one report, for a carrier's bills of one date.

    It only spares the reports from reading those bills again. They use it while its stamp is current.
    """

    carrier_path = "carrier"

    by = models.CharField(max_length=12)
    bill_date = models.DateField()
    stamp = models.CharField(max_length=60)
    carrier = models.ForeignKey(Carrier, models.CASCADE, related_name="+", db_index=False)
    key = models.CharField(max_length=64, blank=True)
    recurring = MoneyField()
    one_time = MoneyField()
    usage = MoneyField()
    adjustments = MoneyField()
    late_charges = MoneyField()
    hundredths = models.BigIntegerField(help_text="Of minutes.")

    class Meta:
        app_label = "checks"
        default_permissions = ()
        constraints = [
            models.UniqueConstraint(fields=["by", "bill_date", "carrier", "key"], name="one_sum_a_key")
        ]

    def __str__(self) -> str:
        return f"{self.bill_date} by {self.by}: {self.key}"
