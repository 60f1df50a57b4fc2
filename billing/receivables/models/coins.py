from datetime import timedelta
from decimal import Decimal
from fractions import Fraction

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from accesstariff.core.db.dates import check_happened
from accesstariff.core.db.fields import MoneyField
from accesstariff.core.db.records import Tracked
from accesstariff.core.values.money import cents
from carriers.accounts.models import Account
from carriers.accounts.selectors.books import terms_book
from carriers.tariffs.rules.terms.receivables import CoinTerms

AMOUNT = [MinValueValidator(0), MaxValueValidator(10**10)]


class CoinRemittance(Tracked):
    """What pay telephones collected for a customer's calls. It is paid out, and so is on no bill."""

    carrier_path = "account__carrier"

    account = models.ForeignKey(Account, models.PROTECT, related_name="coin_remittances")
    record_date = models.DateField("coin record day")
    revenue = MoneyField("customer's coin revenue", validators=AMOUNT, help_text="From its call detail.")
    yearly_shortage = MoneyField(
        "a year's coin shortage", validators=AMOUNT, help_text="By the annual study."
    )
    yearly_revenue = MoneyField(
        "a year's coin revenue", validators=[MinValueValidator(1), *AMOUNT[1:]], help_text="Of all calls."
    )
    due_date = models.DateField("due", editable=False)
    paid_date = models.DateField("paid", null=True, blank=True)

    class Meta:
        ordering = ["-record_date", "pk"]
        constraints = [
            models.UniqueConstraint(fields=["account", "record_date"], name="one_coin_record_a_day")
        ]

    def __str__(self) -> str:
        return f"Coin revenue of {self.record_date}"

    @property
    def shortage(self) -> Decimal:
        return cents(Fraction(self.revenue) * Fraction(self.yearly_shortage) / Fraction(self.yearly_revenue))

    @property
    def net(self) -> Decimal:
        return self.revenue - self.shortage

    def clean(self) -> None:
        check_happened(self, "record_date", "paid_date")
        if self.yearly_shortage and self.yearly_revenue and self.yearly_shortage > self.yearly_revenue:
            raise ValidationError({"yearly_shortage": "This is more than the year's revenue."})
        if not (self.account_id and self.record_date):
            return
        if self.paid_date and self.paid_date < self.record_date:
            raise ValidationError({"paid_date": "This is before the coin record day."})
        terms = terms_book(self.account, self.record_date).terms(CoinTerms, self.record_date)
        if terms is None:
            raise ValidationError({"account": "Its tariff has no terms for coin revenue."})
        self.due_date = self.record_date + timedelta(terms.days)
