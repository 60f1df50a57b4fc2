from django.db import models

from accesstariff.core.records import Record
from billing.invoices.models import Invoice
from carriers.accounts.models import Account


class Draft(Invoice):
    """An invoice that waits for review."""

    class Meta:
        proxy = True
        ordering = ["bill_date", "account"]
        default_permissions = ["view", "make", "issue"]


class Hold(Record):
    """Something missing that keeps an account from being billed."""

    carrier_path = "account__carrier"

    account = models.ForeignKey(Account, models.CASCADE, related_name="holds")
    bill_date = models.DateField()
    reason = models.TextField()
    link = models.TextField()

    class Meta:
        ordering = ["account", "pk"]
        default_permissions = ()

    def __str__(self) -> str:
        return self.reason


class Settled(models.Model):
    """Under facts with this digest, an invoice and its adjustments are what is owed.

    It only spares the bill run from pricing the period again. Deleting a row is always safe.
    """

    invoice = models.OneToOneField(Invoice, models.CASCADE, primary_key=True, related_name="+")
    digest = models.CharField(max_length=64)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.digest
