"""What the project's models have in common."""

from collections.abc import Iterable
from copy import copy
from datetime import date
from typing import Any, ClassVar, NamedTuple, TypeVar

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.forms import model_to_dict
from django.urls import reverse
from simple_history.models import HistoricalRecords

from accesstariff.core.db.dates import check_years
from accesstariff.core.db.history import acting_user
from accesstariff.core.db.policies import known_policies, policy_for
from accesstariff.core.users import User
from accesstariff.core.values.errors import Refusal

PERCENT = [MinValueValidator(0), MaxValueValidator(100)]

M = TypeVar("M", bound=models.Model)


class Record(models.Model):
    # The lookup from this model to its issuing carrier, or None if it has none. Its policy says who sees it.
    carrier_path: ClassVar[str | None]

    class Meta:
        abstract = True

    def get_absolute_url(self) -> str:
        return self.get_edit_url()

    def get_edit_url(self) -> str:
        return reverse(f"admin:{self._meta.app_label}_{self._meta.model_name}_change", args=[self.pk])

    def full_clean(self, exclude: Iterable[str] | None = None, *args: Any, **kwargs: Any) -> None:
        exclude = set(exclude or ())
        check_years(self, exclude)  # first, because `clean` does arithmetic on the dates
        super().full_clean(exclude, *args, **kwargs)
        # Forms, the API and `load` all come this way.
        if (user := acting_user()) and (policy := known_policies().get(type(self))):
            policy.check_change(self, user)

    @classmethod
    def account_path(cls) -> str | None:
        """The lookup from this model to its account, if it belongs to one."""
        path = cls.carrier_path or ""
        return path.removesuffix("__carrier") if path.endswith("account__carrier") else None


class _History(HistoricalRecords):
    def get_meta_options(self, model: type[models.Model]) -> dict[str, Any]:
        """A model that has moved to another package keeps its app's label, and so does its history."""
        return super().get_meta_options(model) | {"app_label": model._meta.app_label}


class Tracked(Record):
    """A record that people edit. Its history says who changed what."""

    history = _History(inherit=True)

    class Meta:
        abstract = True


class WithOverview(Tracked):
    """Links to it open a page to read, and not its form."""

    class Meta:
        abstract = True

    def get_absolute_url(self) -> str:
        return reverse(f"admin:{self._meta.app_label}_{self._meta.model_name}_overview", args=[self.pk])


class Transition(NamedTuple):
    """A change of one column from one value to another."""

    column: str
    before: str
    after: str


class Permanent(Record):
    """A record that can neither change nor vanish once it is final. `guards` has the database refuse too."""

    # The one `update()` that a final row allows.
    last_step: ClassVar[Transition | None] = None
    # The field that leads to the record's whole, if a final whole may take no new parts.
    closed_with: ClassVar[str] = ""

    class Meta:
        abstract = True

    @classmethod
    def final(cls) -> models.Q:
        """Which rows are final. By default, all that have been saved."""
        return models.Q()

    def save(self, **kwargs: Any) -> None:
        self._refuse_if_final()
        super().save(**kwargs)

    def delete(self, *args: Any, **kwargs: Any) -> tuple[int, dict[str, int]]:
        self._refuse_if_final()
        return super().delete(*args, **kwargs)

    def _refuse_if_final(self) -> None:
        if self.pk and type(self)._default_manager.filter(self.final(), pk=self.pk).exists():
            raise Refusal(f"{self} is final. Correct it with a new record.")


class Change(Tracked):
    """New values for another record from a date on. Editing that record itself is a correction."""

    effective_date = models.DateField("from")
    backdated = models.BooleanField("reaches billed periods", default=False)

    class Meta:
        abstract = True
        ordering = ["effective_date"]

    @property
    def billed_through(self) -> date | None:
        """The last day billed under the record that this changes."""
        raise NotImplementedError

    def differences_from(self, earlier: models.Model) -> list[str]:
        """What it changes, such as "bill day to 15"."""
        shared = {field.name for field in earlier._meta.fields} - {"id", "effective_date", "backdated"}
        return [
            f"{field.verbose_name} to {self._in_words(field)}"
            for field in self._meta.fields
            if field.name in shared and getattr(self, field.attname) != getattr(earlier, field.attname)
        ]

    def _in_words(self, field: Any) -> str:
        value = getattr(self, field.name)
        if isinstance(value, bool):
            return "yes" if value else "no"
        return "none" if value is None else str(dict(field.flatchoices).get(value, value)) or "none"

    def check_not_billed(self) -> None:
        """Adding, editing and moving a change all need the box ticked, if they touch billed days."""
        stored = type(self)._default_manager.filter(pk=self.pk).first() if self.pk else None
        if stored is None:
            self.check_may_reach(self.effective_date)
        elif model_to_dict(stored, exclude=["backdated"]) != model_to_dict(self, exclude=["backdated"]):
            self.check_may_reach(min(stored.effective_date, self.effective_date or date.max))

    def check_may_reach(self, day: date | None) -> None:
        """Refuse a day that is already billed, unless the box is ticked."""
        billed_through = self.billed_through
        is_billed = day and billed_through and day <= billed_through
        if is_billed and not self.backdated:
            raise ValidationError(
                {
                    "effective_date": f"Days through {billed_through} are billed. Choose a later date, or "
                    "tick “reaches billed periods” (in a table, set corrects to yes) to correct those bills."
                }
            )


C = TypeVar("C", bound=Change)


def change_in_force(changes: Iterable[C], day: date) -> C | None:
    """The latest of the changes that have taken effect by `day`."""
    if isinstance(changes, models.QuerySet) and changes._result_cache is None:  # They were not prefetched.
        return changes.filter(effective_date__lte=day).order_by("effective_date").last()
    started = (change for change in changes if change.effective_date <= day)
    return max(started, key=lambda change: change.effective_date, default=None)


def visible(rows: models.QuerySet[M], user: User | None) -> models.QuerySet[M]:
    """Narrow `rows` to those that their model's policy lets `user` see. No user means no limit."""
    return policy_for(rows.model).visible(rows, user) if user else rows


def unsaved_copy(record: M, **changes: Any) -> M:
    """A copy with these fields changed, which saves as a new record."""
    new = copy(record)
    new.pk = None
    new._state.adding = True
    vars(new).pop("_prefetched_objects_cache", None)
    for field, value in changes.items():
        setattr(new, field, value)
    return new
