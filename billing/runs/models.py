from decimal import Decimal

from django.db import models

from accesstariff.core.db.fields import MoneyField
from accesstariff.core.db.records import Record, Tracked
from accesstariff.core.db.typed_json import TypedJSONField
from accesstariff.core.values.money import dollars
from billing.invoices.models import Invoice
from billing.rating.lines import Line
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
    """A cache: the digest of the facts under which an invoice's period was last priced.

    While the facts give this digest, the invoice and its adjustments are what is owed, and the bill run need
    not price the period again. Deleting a row is always safe.
    """

    invoice = models.OneToOneField(Invoice, models.CASCADE, primary_key=True, related_name="+")
    digest = models.CharField(max_length=64)
    # By bill id, how much too high the period's charges stood after that bill. This bears no late charge.
    overbilled = TypedJSONField(holds=dict[int, Decimal], default=dict)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.digest


class Pricing(models.Model):
    """The pricing version that an account's bills have been compared with. Without a row, it is the first."""

    account = models.OneToOneField(Account, models.CASCADE, primary_key=True, related_name="+")
    version = models.PositiveSmallIntegerField()
    taxes_pooled_through = models.BigIntegerField(
        default=0, help_text="The id of the last invoice that taxed charges and adjustments in one line."
    )

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Pricing version {self.version}"


class Variance(Tracked):
    """What a new release would have charged differently on an issued bill. Only staff can have it billed."""

    class State(models.TextChoices):
        WAITING = "waiting", "To decide"
        LEFT = "left", "Left as billed"
        ADJUSTED = "adjusted"

    carrier_path = "invoice__account__carrier"

    invoice = models.ForeignKey(Invoice, models.PROTECT, related_name="variances")
    lines = TypedJSONField(holds=tuple[Line, ...])
    amount = MoneyField("difference")
    cause = models.TextField()
    state = models.CharField(max_length=8, choices=State, default=State.WAITING)
    reason = models.TextField(blank=True)

    class Meta:
        ordering = ["invoice__account", "invoice__bill_date", "pk"]
        verbose_name = "upgrade difference"
        default_permissions = ["view", "decide"]

    def __str__(self) -> str:
        return f"{dollars(self.amount)} on {self.invoice}"
