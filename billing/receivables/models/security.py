from datetime import date
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from accesstariff.core.db.dates import check_days, check_happened
from accesstariff.core.db.fields import MoneyField
from accesstariff.core.db.records import Tracked
from accesstariff.core.values.periods import add_months
from carriers.accounts.models import Account
from carriers.accounts.selectors.books import terms_book
from carriers.tariffs.rules.terms.receivables import DepositTerms


class Guarantee(Tracked):
    """A third party's promise to pay an account's charges. It stands for so much of a deposit."""

    carrier_path = "account__carrier"

    account = models.ForeignKey(Account, models.PROTECT, related_name="guarantees")
    guarantor = models.CharField(max_length=160, help_text="A business that is the company's customer.")
    served_since = models.DateField("its service has been unbroken since")
    has_paid_well = models.BooleanField("its last 12 months of payments were satisfactory", default=False)
    amount = MoneyField(validators=[MinValueValidator(Decimal("0.01")), MaxValueValidator(10**10)])
    signed_date = models.DateField("signed")
    end_date = models.DateField("last day", null=True, blank=True)

    class Meta:
        ordering = ["-signed_date", "pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["account", "guarantor", "signed_date"], name="one_guarantee_a_day"
            )
        ]

    def __str__(self) -> str:
        return f"Guarantee of {self.guarantor}"

    def clean(self) -> None:
        check_happened(self, "signed_date", "served_since")
        check_days(self.signed_date, self.end_date)
        if not (self.account_id and self.signed_date and self.served_since):
            return
        terms = terms_book(self.account, self.signed_date).terms(DepositTerms, self.signed_date)
        if terms is None or terms.guarantor_years is None:
            raise ValidationError({"account": "Its tariff takes no guarantee in place of a deposit."})
        if add_months(self.served_since, 12 * terms.guarantor_years) > self.signed_date:
            cause = f"A guarantor needs {terms.guarantor_years} years of unbroken service when it signs."
            raise ValidationError({"served_since": cause})
        if not self.has_paid_well:
            raise ValidationError({"has_paid_well": "Only such a customer can be a guarantor."})

    def is_in_force(self, day: date) -> bool:
        return self.signed_date <= day <= (self.end_date or day)
