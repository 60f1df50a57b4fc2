"""What the records of this app have in common."""

from collections.abc import Hashable
from datetime import date
from typing import Any, TypeVar

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models.constants import LOOKUP_SEP

from accesstariff.core.db.fields import ExactField
from accesstariff.core.db.overlaps import overlapping
from accesstariff.core.db.records import Tracked
from accesstariff.core.values.cells import YEARS
from accesstariff.core.values.errors import Missing
from accesstariff.core.values.periods import DAY, Period
from billing.usage.rules.totals import Origin
from carriers.accounts.models import Account
from carriers.tariffs.rules.terms.base import Terms
from carriers.tariffs.selectors import carrier_book

T = TypeVar("T", bound=Terms)

ROUTES = {"direct": "Direct", "tandem": "Tandem"}
CLASSES = {"premium": "Premium", "non-premium": "Non-premium"}
TRAFFIC = {"originating": "Originating", "toll-free": "Originating toll-free", "terminating": "Terminating"}
CALENDAR = [MinValueValidator(date(YEARS[0], 1, 1)), MaxValueValidator(date(YEARS[-1], 12, 31))]


def feature_groups(letters: str) -> dict[str, str]:
    return {f"fg{letter.lower()}": f"FG{letter}" for letter in letters}


def minutes_field(**options: Any) -> ExactField:
    return ExactField(default=0, validators=[MinValueValidator(0), MaxValueValidator(10**10)], **options)


def terms_of(account: Account, kind: type[T], day: date) -> T | None:
    try:
        return carrier_book(account.arrangement_on(day).tariff, account.carrier).terms(kind, day)
    except Missing as missing:
        raise ValidationError(str(missing)) from None


def check_not_closed(account: Account, day: date, field: str) -> None:
    if account.end_date and day > account.end_date:
        raise ValidationError({field: f"The account ended on {account.end_date}."})


class UsageRecord(Tracked):
    carrier_path = "account__carrier"

    class Meta:
        abstract = True

    def clean(self) -> None:
        account = getattr(self, "account", None)
        office = getattr(self, "office", None)
        if account and office and office.carrier_id != account.carrier_id:
            raise ValidationError({"office": f"{office} is not an office of {account.carrier}."})

    @property
    def origin(self) -> Origin:
        return f"summaries_{self._meta.model_name}_change", self.pk


class DatedRecord(UsageRecord):
    """A record that holds from a first day, and perhaps to a last."""

    start_date = models.DateField("first day", validators=CALENDAR)
    end_date = models.DateField("last day", null=True, blank=True, validators=CALENDAR)

    class Meta:
        abstract = True

    def clean(self) -> None:
        super().clean()
        if self.start_date and self.end_date and self.end_date < self.start_date:
            raise ValidationError({"end_date": "The last day is before the first."})

    @property
    def days(self) -> Period:
        return Period(self.start_date, self.end_date + DAY if self.end_date else date.max)

    def overlap_marks(self) -> list[Hashable]:
        """What two records of one thing have in common, where no index can find it."""
        return [None]

    def check_no_overlap(self, **alike: Any) -> None:
        """`alike` are lookups of this record's own values."""
        same = [field for field in alike if LOOKUP_SEP not in field]
        others = overlapping(self, *same, marks_of=type(self).overlap_marks).filter(**alike)
        if other := others.exclude(pk=self.pk).first():
            raise ValidationError({"start_date": f"{other} already covers some of these days."})
