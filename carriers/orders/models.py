from decimal import Decimal

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from accesstariff.core.fields import ExactField
from accesstariff.core.records import PERCENT, Tracked
from carriers.accounts.models import Account
from carriers.tariffs.models import Rate
from carriers.tariffs.selectors import official_rates


class RatedItem(Tracked):
    """A quantity of something that the account's tariff prices."""

    carrier_path = "account__carrier"

    account = models.ForeignKey(Account, models.PROTECT, related_name="%(class)ss")
    circuit = models.CharField(max_length=60, blank=True)
    rate_code = models.SlugField("rate", max_length=64, db_index=False)
    quantity = ExactField(default=Decimal(1), validators=[MinValueValidator(Decimal("0.0001"))])

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"{self.circuit} {self.rate_code}".strip()

    def filed_rate(self) -> Rate:
        for tariff in (self.account.tariff, *(change.tariff for change in self.account.changes.all())):
            own = models.Q(issuer=None) | models.Q(issuer__code=self.account.carrier.issuer_code)
            if rate := official_rates(tariff).filter(own, code=self.rate_code).last():
                return rate
        cause = (
            f"Tariff {self.account.tariff.code} has no rate “{self.rate_code}” for {self.account.carrier}."
        )
        raise ValidationError({"rate_code": cause})


class Service(RatedItem):
    """Something in service, charged by the month."""

    start_date = models.DateField("start")
    end_date = models.DateField("last day", null=True, blank=True)
    miles = models.PositiveSmallIntegerField(null=True, blank=True, help_text="For transport.")
    ends = models.PositiveSmallIntegerField(
        null=True,
        blank=True,
        validators=[MaxValueValidator(2)],
        help_text="For transport: those the carrier owns.",
    )
    billing_percent = ExactField(
        default=Decimal(100), validators=PERCENT, help_text="For meet-point transport."
    )
    is_certified_interstate = models.BooleanField(
        "certified interstate",
        default=False,
        help_text="Such special access is not billed under this tariff.",
    )

    class Meta:
        ordering = ["account", "circuit", "pk"]

    def clean(self) -> None:
        if self.start_date and self.end_date and self.end_date < self.start_date:
            raise ValidationError({"end_date": "The last day is before the start."})
        if self.account_id and self.rate_code and self.filed_rate().kind != Rate.Kind.MONTHLY:
            raise ValidationError({"rate_code": f"“{self.rate_code}” is not a monthly rate."})


class Charge(RatedItem):
    """Something done once, charged on the bill that closes its period."""

    incurred_date = models.DateField("date")
    description = models.CharField(max_length=200, blank=True)

    class Meta:
        ordering = ["-incurred_date", "pk"]
        verbose_name = "one-time charge"

    def clean(self) -> None:
        if self.account_id and self.rate_code and self.filed_rate().kind == Rate.Kind.PERCENT:
            raise ValidationError({"rate_code": f"“{self.rate_code}” is a percentage, not a price."})
        if self.account_id and self.incurred_date and self.incurred_date < self.account.start_date:
            raise ValidationError({"incurred_date": f"The account starts on {self.account.start_date}."})
