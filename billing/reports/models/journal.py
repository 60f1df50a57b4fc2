from django.db import models

from accesstariff.core.db.records import Tracked
from accesstariff.core.db.report_pages import ReportPage
from billing.receivables.models import LedgerAccount
from carriers.directory.models import Carrier


class AccountCode(Tracked):
    """What an account is called in the general ledger."""

    carrier_path = "carrier"

    ledger_account = models.CharField(max_length=20, choices=LedgerAccount)
    code = models.CharField(max_length=40, help_text="As your chart of accounts has it, such as 5082.10.")
    carrier = models.ForeignKey(
        Carrier,
        models.CASCADE,
        null=True,
        blank=True,
        related_name="+",
        help_text="Leave it empty for every carrier that has no code of its own.",
    )

    class Meta:
        app_label = "checks"
        ordering = ["carrier", "code"]
        constraints = [
            models.UniqueConstraint(fields=["ledger_account", "carrier"], name="one_code_a_carrier"),
            models.UniqueConstraint(
                fields=["ledger_account"],
                condition=models.Q(carrier=None),
                name="one_shared_code",
                violation_error_message="This account already has a code for all carriers.",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.code} {self.get_ledger_account_display()}"


class Journal(ReportPage):
    class Meta(ReportPage.Meta):
        app_label = "checks"
        verbose_name_plural = "journal"
