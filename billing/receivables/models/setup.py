from django.db import models

from accesstariff.core.db.dates import check_happened
from accesstariff.core.db.fields import ExactField, MoneyField
from accesstariff.core.db.records import PERCENT, Tracked
from carriers.accounts.models import Account
from carriers.directory.fields import state_field


class Tax(Tracked):
    """A percentage of an account's charges, on the bills dated from some day."""

    carrier_path = "account__carrier"

    account = models.ForeignKey(Account, models.CASCADE, related_name="taxes")
    name = models.CharField(max_length=80, help_text="As the invoice prints it.")
    percent = ExactField(validators=PERCENT, help_text="A later row of this name replaces it; 0 ends it.")
    effective_date = models.DateField("on bills from")
    is_intrastate_only = models.BooleanField("leave out interstate charges", default=False)

    class Meta:
        ordering = ["account", "name", "effective_date"]
        verbose_name = "tax or surcharge"
        verbose_name_plural = "taxes and surcharges"
        constraints = [
            models.UniqueConstraint(fields=["account", "name", "effective_date"], name="one_tax_a_day")
        ]

    def __str__(self) -> str:
        return f"{self.name}, {self.percent:f}%"


class LegalRate(Tracked):
    """A rate of interest that a state's law sets for the carriers in it."""

    class Kind(models.TextChoices):
        MAXIMUM = "maximum", "Legal maximum"
        DEPOSIT = "deposit", "Interest on deposits"

    carrier_path = None

    state = state_field()
    kind = models.CharField(max_length=8, choices=Kind, default=Kind.MAXIMUM)
    percent = ExactField("percent a year", validators=PERCENT, help_text="A day's factor is this over 365.")
    effective_date = models.DateField("from", help_text="A maximum governs the bills due from this day.")

    class Meta:
        ordering = ["state", "kind", "effective_date"]
        verbose_name = "legal interest rate"
        constraints = [
            models.UniqueConstraint(fields=["state", "kind", "effective_date"], name="one_legal_rate_a_day")
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} in {self.state}, {self.percent:f}%"


class OldTotal(Tracked):
    """What the system being replaced charged on a bill, for a parallel run."""

    carrier_path = "account__carrier"

    account = models.ForeignKey(Account, models.CASCADE, related_name="+")
    bill_date = models.DateField()
    total = MoneyField("old system's new charges")

    class Meta:
        ordering = ["-bill_date", "account"]
        constraints = [models.UniqueConstraint(fields=["account", "bill_date"], name="one_old_total_a_bill")]

    def __str__(self) -> str:
        return f"{self.account.number}, {self.bill_date}"

    def clean(self) -> None:
        check_happened(self, "bill_date")
