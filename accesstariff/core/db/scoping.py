"""Narrowing a table to the rows of some issuing carriers."""

from typing import Any, TypeVar

from django.db import connection, models
from django.db.models.lookups import In

MANY_ACCOUNTS = 500

M = TypeVar("M", bound=models.Model)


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
