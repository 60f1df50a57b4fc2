"""What the project's models have in common."""

from collections.abc import Iterable
from datetime import date
from typing import Any, ClassVar, TypeVar

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models.lookups import In
from django.urls import reverse
from simple_history.models import HistoricalRecords

from accesstariff.core.errors import Refusal

PERCENT = [MinValueValidator(0), MaxValueValidator(100)]
MANY_ACCOUNTS = 500

M = TypeVar("M", bound=models.Model)


class Record(models.Model):
    # The lookup from this model to its issuing carrier, or None for what all carriers share.
    carrier_path: ClassVar[str | None]

    class Meta:
        abstract = True

    def get_absolute_url(self) -> str:
        return reverse(f"admin:{self._meta.app_label}_{self._meta.model_name}_change", args=[self.pk])

    @classmethod
    def account_path(cls) -> str | None:
        """The lookup from this model to its account, if it belongs to one."""
        path = cls.carrier_path or ""
        return path.removesuffix("__carrier") if path.endswith("account__carrier") else None


class Tracked(Record):
    """A record that people edit. Its history says who changed what."""

    history = HistoricalRecords(inherit=True)

    class Meta:
        abstract = True


class Permanent(Record):
    """A record that can neither change nor vanish once it is final."""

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

    def check_not_billed(self, billed_through: date | None) -> None:
        is_billed = billed_through and self.effective_date and self.effective_date <= billed_through
        if is_billed and self._state.adding and not self.backdated:
            raise ValidationError(
                {
                    "effective_date": f"Days through {billed_through} are billed. Choose a later date, or "
                    "tick “reaches billed periods” to correct those bills."
                }
            )


C = TypeVar("C", bound=Change)


def change_in_force(changes: Iterable[C], day: date) -> C | None:
    started = (change for change in changes if change.effective_date <= day)
    return max(started, key=lambda change: change.effective_date, default=None)


def visible(rows: models.QuerySet[M], user: Any) -> models.QuerySet[M]:
    """Narrow `rows` to the issuing carriers that `user` is limited to. No user means no limit."""
    path = getattr(rows.model, "carrier_path", None)
    carriers = user.carrier_limit if user else None
    return rows if path is None or carriers is None else of_carriers(rows, path, carriers, asker=user)


def of_carriers(rows: models.QuerySet[M], path: str, carriers: list[int], asker: Any) -> models.QuerySet[M]:
    """The rows whose lookup `path` leads to one of `carriers`. `asker` remembers whether those are large."""
    parent, _, rest = path.partition("__")
    if rest == "account__carrier":
        model: Any = rows.model._meta.get_field(parent).related_model
        parents = of_carriers(model._base_manager.order_by(), rest, carriers, asker)
        if asker.has_many_accounts:
            return rows.filter(In(Unindexed(parent), parents.values("pk").query))
    if path != "account__carrier":
        return rows.filter(**{f"{path}__in": carriers})
    # These are the long tables. Both forms find the same rows, but SQLite cannot tell which is quicker:
    # to collect those of a few accounts, or to read all in the order wanted and pass over the others.
    model = rows.model._meta.get_field("account").related_model
    accounts = model._base_manager.filter(carrier__in=carriers).order_by().values("pk")
    if not hasattr(asker, "has_many_accounts"):
        asker.has_many_accounts = accounts[MANY_ACCOUNTS:].exists()
    if asker.has_many_accounts:
        return rows.filter(In(Unindexed("account"), accounts.query))
    return rows.filter(pk__in=rows.model._base_manager.filter(account__in=accounts).values("pk"))


class Unindexed(models.Func):
    """An id by which SQLite is not to look rows up. PostgreSQL has statistics, and chooses for itself."""

    template = "%(expressions)s"
    output_field = models.BigIntegerField()

    def as_sqlite(self, compiler: Any, connection: Any, **context: Any) -> Any:
        return self.as_sql(compiler, connection, template="+%(expressions)s", **context)
