from datetime import date
from decimal import Decimal
from fractions import Fraction

from django.conf import settings
from django.db import models

from accesstariff.core.db.fields import MoneyField
from accesstariff.core.db.records import Permanent, Tracked
from accesstariff.core.db.typed_json import TypedJSONField
from accesstariff.core.output.letters import Letter
from accesstariff.core.values.money import ZERO, cents
from accesstariff.core.values.periods import add_months
from billing.invoices.models import Invoice
from carriers.accounts.models import Account


class Delivery(Permanent):
    """One attempt to mail an invoice. It is logged before the mail leaves, and its result afterwards."""

    UNFINISHED = "Sending began, and has not been seen to end. The mail may have gone out."

    carrier_path = "invoice__account__carrier"

    invoice = models.ForeignKey(Invoice, models.PROTECT, related_name="deliveries")
    recipient = models.CharField("to", max_length=254, blank=True)
    error = models.TextField(blank=True)
    sent_at = models.DateTimeField("time", auto_now_add=True)
    sent_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["-pk"]
        verbose_name_plural = "deliveries"
        default_permissions = ["view", "add"]
        # The change log, the list of runs and a search read these, and not the table.
        indexes = [
            models.Index(fields=["sent_at", "invoice"], name="deliveries_by_time"),
            models.Index(fields=["invoice", "error"], condition=models.Q(error=""), name="deliveries_sent"),
            models.Index(fields=["recipient"], condition=~models.Q(recipient=""), name="delivery_recipients"),
            models.Index(fields=["id"], condition=~models.Q(error=""), name="deliveries_failed"),
        ]

    def __str__(self) -> str:
        return f"{self.invoice} to {self.recipient or 'no address'}"

    @classmethod
    def final(cls) -> models.Q:
        return ~models.Q(error=cls.UNFINISHED)

    @property
    def may_have_gone(self) -> bool:
        return self.error in ("", self.UNFINISHED)


class Notice(Tracked):
    """A letter that starts a count of days."""

    class Kind(models.TextChoices):
        NON_PAYMENT = "non-payment", "Notice of non-payment"
        DEPOSIT = "deposit", "Demand for a deposit"
        NETTING = "netting", "Notice of netting"
        ADVANCE = "advance", "Request for an advance payment"

    carrier_path = "account__carrier"

    account = models.ForeignKey(Account, models.PROTECT, related_name="notices")
    kind = models.CharField(max_length=12, choices=Kind)
    mailed_date = models.DateField("mailed")
    last_date = models.DateField("runs out")
    amount = MoneyField(null=True, blank=True)
    installments = models.PositiveSmallIntegerField(
        default=1, help_text="Monthly, the last when it runs out."
    )
    first_date = models.DateField("first installment", null=True, blank=True)
    grounds = models.CharField(max_length=20, blank=True, help_text="Of a demand for a deposit.")
    tracking = models.CharField("certified mail number", max_length=40, blank=True)
    letter = TypedJSONField(holds=Letter)
    closed_date = models.DateField("closed", null=True, blank=True)
    closed_reason = models.CharField("because", max_length=200, blank=True)
    reopened_date = models.DateField("reopened", null=True, blank=True)

    class Meta:
        ordering = ["-mailed_date", "-pk"]
        default_permissions = ["view", "add"]
        constraints = [
            # One that is reopened runs beside any that was mailed meanwhile.
            models.UniqueConstraint(
                fields=["account", "kind"],
                condition=models.Q(closed_date=None, reopened_date=None),
                name="one_notice_running",
            )
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} of {self.mailed_date}"

    @property
    def schedule(self) -> list[tuple[date, Decimal]]:
        """Each installment's day and amount. The last takes the odd cents."""
        whole = self.amount or ZERO
        each = cents(Fraction(whole) / self.installments)
        amounts = [*[each] * (self.installments - 1), whole - each * (self.installments - 1)]
        return [(add_months(self.first_date or self.last_date, at), part) for at, part in enumerate(amounts)]
