from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models

from accesstariff.core.fields import MoneyField
from accesstariff.core.money import dollars
from accesstariff.core.records import Permanent
from carriers.accounts.models import Account


class Payment(Permanent):
    carrier_path = "account__carrier"

    account = models.ForeignKey(Account, models.PROTECT, related_name="payments")
    received_date = models.DateField("received")
    amount = MoneyField()
    reference = models.CharField(
        max_length=80, blank=True, help_text="An invoice number sends it to that bill."
    )
    payment_id = models.CharField("payment ID", max_length=80, blank=True)
    recorded_at = models.DateTimeField(auto_now_add=True)
    recorded_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, editable=False, related_name="+"
    )

    class Meta:
        ordering = ["-received_date", "-pk"]
        default_permissions = ["view", "add"]

    def __str__(self) -> str:
        return f"Payment of {dollars(self.amount)} received {self.received_date}"

    def clean(self) -> None:
        if self.amount is not None and not 0 < self.amount < 10**12:
            raise ValidationError({"amount": "A payment must be above zero and below a trillion dollars."})
