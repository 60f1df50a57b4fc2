"""What the project's models have in common."""

from collections.abc import Iterable
from datetime import date
from typing import Any, ClassVar, NamedTuple, TypeVar

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import connection, models
from django.db.models.lookups import In
from django.forms import model_to_dict
from django.urls import reverse
from simple_history.models import HistoricalRecords

from accesstariff.core.db.dates import check_years
from accesstariff.core.users import User
from accesstariff.core.values.errors import Refusal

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

    def full_clean(self, exclude: Iterable[str] | None = None, *args: Any, **kwargs: Any) -> None:
        exclude = set(exclude or ())
        check_years(self, exclude)  # alone, for `clean` does arithmetic on the dates
        super().full_clean(exclude, *args, **kwargs)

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


class Transition(NamedTuple):
    column: str
    before: str
    after: str


class Permanent(Record):
    """A record that can neither change nor vanish once it is final. `guards` has the database refuse too."""

    # The one `update()` that a final row allows.
    last_step: ClassVar[Transition | None] = None
    # What it is a part of, if no part may be added once that is final.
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

    def check_not_billed(self) -> None:
        """Adding, editing and moving a change all need the box ticked, if they touch billed days."""
        stored = type(self)._default_manager.filter(pk=self.pk).first() if self.pk else None
        if stored is None:
            self.check_may_reach(self.effective_date)
        elif model_to_dict(stored, exclude=["backdated"]) != model_to_dict(self, exclude=["backdated"]):
            self.check_may_reach(min(stored.effective_date, self.effective_date or date.max))

    def check_may_reach(self, day: date | None) -> None:
        billed_through = self.billed_through
        if day and billed_through and day <= billed_through and not self.backdated:
            raise ValidationError(
                {
                    "effective_date": f"Days through {billed_through} are billed. Choose a later date, or "
                    "tick “reaches billed periods” (in a table, set corrects to yes) to correct those bills."
                }
            )


C = TypeVar("C", bound=Change)


def change_in_force(changes: Iterable[C], day: date) -> C | None:
    started = (change for change in changes if change.effective_date <= day)
    return max(started, key=lambda change: change.effective_date, default=None)


def visible(rows: models.QuerySet[M], user: User | None) -> models.QuerySet[M]:
    """Narrow `rows` to the issuing carriers that `user` is limited to. No user means no limit."""
    path = getattr(rows.model, "carrier_path", None)
    carriers = user.carrier_limit if user else None
    return rows if path is None or carriers is None else of_carriers(rows, path, carriers, asker=user)


def of_carriers(rows: models.QuerySet[M], path: str, carriers: list[int], asker: Any) -> models.QuerySet[M]:
    """The rows whose lookup `path` leads to one of `carriers`. `asker` remembers how large those are."""
    step, _, rest = path.partition("__")
    if "account__carrier" not in (path, rest):
        return rows.filter(**{f"{path}__in": carriers})
    # These are the long tables. Each form finds the same rows, but SQLite cannot tell which is quickest:
    # to collect those of a few accounts, or to read all in the order wanted and pass over the others.
    link: Any = rows.model._meta.get_field(step)
    to_account = link if step == "account" else link.related_model._meta.get_field("account")
    accounts = to_account.related_model._base_manager.order_by().values("pk")
    own = accounts.filter(carrier__in=carriers)
    if not hasattr(asker, "has_many_accounts"):
        asker.has_many_accounts = (count := own.count()) > MANY_ACCOUNTS
        asker.has_most_accounts = asker.has_many_accounts and 2 * count > accounts.count()
    if link is to_account:
        if asker.has_many_accounts:
            return rows.filter(In(_UnindexedUnlessCounted(step), own.query))
        return rows.filter(pk__in=rows.model._base_manager.filter(account__in=own).values("pk"))
    if not asker.has_many_accounts:
        return rows.filter(**{f"{path}__in": carriers})
    parents = link.related_model._base_manager.order_by().values("pk")
    # The shorter list is the quicker to build, though PostgreSQL is slow at NOT IN. Ruling rows out is safe
    # only if each must lead to an account, as history need not.
    if asker.has_most_accounts and connection.vendor == "sqlite" and _are_enforced(link, to_account):
        others = parents.filter(account__in=accounts.exclude(carrier__in=carriers))
        return rows.exclude(In(Unindexed(step), others.query))
    return rows.filter(In(Unindexed(step), parents.filter(account__in=own).query))


def _are_enforced(*links: Any) -> bool:
    return all(link.db_constraint and not link.null for link in links)


class Unindexed(models.Func):
    """An id by which SQLite is not to look rows up. PostgreSQL has statistics, and chooses for itself."""

    template = "%(expressions)s"
    output_field = models.BigIntegerField()

    def as_sqlite(self, compiler: Any, connection: Any, **context: Any) -> Any:
        return self.as_sql(compiler, connection, template="+%(expressions)s", **context)


class _UnindexedUnlessCounted(Unindexed):
    """A count that has no other condition is quickest from the index."""

    def as_sqlite(self, compiler: Any, connection: Any, **context: Any) -> Any:
        query = compiler.query
        selected = [type(each) for each in query.annotation_select.values()]
        if selected == [models.Count] and len(query.where.children) == 1:
            return self.as_sql(compiler, connection, **context)
        return super().as_sqlite(compiler, connection, **context)
