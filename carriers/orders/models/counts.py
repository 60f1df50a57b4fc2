from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from accesstariff.core.db.dates import check_happened
from accesstariff.core.db.fields import ExactField
from carriers.orders.models.base import RatedInBoth
from carriers.tariffs.rules.applicability import parse_applicability


class MonthlyCount(RatedInBoth):
    """A period's quantity of a rate that is counted afresh each month, such as lines for PICC."""

    day = models.DateField(
        "date", help_text="Any day of the usage period. The bill that closes it charges it."
    )
    quantity = ExactField(
        validators=[MinValueValidator(0), MaxValueValidator(10**9)],
        help_text="Each later bill waits for its own count, until one is 0.",
    )

    class Meta:
        ordering = ["-day", "account", "pk"]
        constraints = [
            models.UniqueConstraint(fields=["account", "rate_code", "day"], name="one_count_a_day")
        ]

    def __str__(self) -> str:
        return f"{self.rate_code}, {self.day}"

    def clean(self) -> None:
        check_happened(self, "day")
        if not (self.account_id and self.rate_code and self.day):
            return
        if not parse_applicability(self.filed_rate().applies).is_counted:
            cause = f"The tariff does not mark “{self.rate_code}” as loaded each month (counted)."
            raise ValidationError({"rate_code": cause})
        self.check_rates(is_interstate=False)
        if self.day < self.account.start_date:
            raise ValidationError({"day": f"The account starts on {self.account.start_date}."})
        if self.account.end_date and self.day > self.account.end_date:
            raise ValidationError({"day": f"The account closed on {self.account.end_date}."})
        if twin := self.twins().exclude(pk=self.pk).first():
            raise ValidationError(
                {"day": f"That period already has a count, of {twin.day}. Correct that one."}
            )

    def twins(self) -> models.QuerySet["MonthlyCount"]:
        """The counts of its rate in its period."""
        period = self.account.period_of(self.day)
        same = MonthlyCount.objects.filter(account=self.account_id, rate_code=self.rate_code)
        return same.filter(day__range=(period.start, period.last))
