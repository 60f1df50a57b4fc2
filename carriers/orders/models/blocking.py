from datetime import date, timedelta
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from accesstariff.core.db.dates import check_happened
from accesstariff.core.db.fields import ExactField
from accesstariff.core.db.records import PERCENT, Tracked
from carriers.accounts.selectors.books import terms_book
from carriers.orders.models.charges import Charge
from carriers.orders.models.in_service import TrunkGroup
from carriers.tariffs.rules.terms.capacity import BlockingTerms


class BlockingReport(Tracked):
    """The blocking that was measured on a trunk group, and what followed if it was too much."""

    OVERFLOWS = "Overflows of "  # begins the reference of each month's charge

    carrier_path = "group__account__carrier"

    group = models.ForeignKey(
        TrunkGroup, models.PROTECT, related_name="blocking_reports", verbose_name="trunk group"
    )
    day = models.DateField("measured through")
    percent = ExactField("blocking, in percent", validators=PERCENT, help_text="In the busy hour. 0.03 is 3.")
    measurements = models.PositiveSmallIntegerField(validators=[MinValueValidator(1), MaxValueValidator(366)])
    notified_date = models.DateField("customer told", null=True, blank=True)
    ordered_date = models.DateField("enough trunks ordered", null=True, blank=True)

    class Meta:
        ordering = ["-day", "pk"]
        constraints = [models.UniqueConstraint(fields=["group", "day"], name="one_blocking_report_a_day")]

    def __str__(self) -> str:
        return f"Blocking on {self.group.circuit} through {self.day}"

    @property
    def terms(self) -> BlockingTerms | None:
        return terms_book(self.group.account, self.day).terms(BlockingTerms, self.day)

    @property
    def threshold(self) -> Decimal | None:
        terms = self.terms
        return (
            terms.threshold(self.group.routing, self.group.trunks or 0, self.measurements) if terms else None
        )

    @property
    def is_excessive(self) -> bool:
        threshold = self.threshold
        return threshold is not None and self.percent > threshold

    @property
    def order_by(self) -> date | None:
        """The last day on which the customer can order trunks and avoid a charge. None if none can arise."""
        terms = self.terms
        if not (terms and terms.order_days and self.notified_date and self.is_excessive):
            return None
        is_charged = self.group.feature_group_code.upper() in terms.charged
        return self.notified_date + timedelta(terms.order_days) if is_charged else None

    def owes_overflows(self, day: date) -> bool:
        """Whether overflows are charged for the month that ends on `day`."""
        deadline = self.order_by
        ordered = self.ordered_date or date.max
        return bool(deadline and deadline < min(day, ordered) and ordered >= day.replace(day=1))

    def charges(self) -> list[Charge]:
        """The charges for overflows that rest on it."""
        of_group = self.group.account.charges.filter(
            circuit=self.group.circuit, reference__startswith=self.OVERFLOWS
        )
        return [charge for charge in of_group if self.owes_overflows(charge.incurred_date)]

    def clean(self) -> None:
        check_happened(self, "day", "notified_date", "ordered_date")
        if not (self.group_id and self.day and self.measurements):
            return
        if self.notified_date and self.notified_date < self.day:
            raise ValidationError({"notified_date": "This is before the blocking was measured."})
        if self.terms is None:
            raise ValidationError({"group": "The account's tariff has no blocking thresholds."})
        if self.group.feature_group in ("A", "B"):
            raise ValidationError({"group": "Feature Groups A and B have no blocking objective."})
        if not self.group.routing:
            raise ValidationError({"group": "First record whether this group is direct or tandem."})
        if self.threshold is None:
            cause = f"The tariff has no threshold for {self.group.trunking} and so few measurements."
            raise ValidationError({"measurements": cause})
        if self.pk and self.percent is not None:
            kept = self.charges()
            for charge in BlockingReport.objects.get(pk=self.pk).charges():
                if charge not in kept:
                    raise ValidationError(
                        f"{charge.reference} are charged, and would no longer be owed. First delete that "
                        "charge. If it is billed, the next bill takes it back."
                    )
