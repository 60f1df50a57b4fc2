"""Reading a table once for many owners, such as the accounts of a bill run."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from operator import attrgetter
from typing import NamedTuple, TypeVar

from django.db.models import Model, Value

Row = TypeVar("Row")


def in_groups(rows: Sequence[Row], size: int) -> Iterator[Sequence[Row]]:
    """The rows in order, `size` at a time."""
    for first in range(0, len(rows), size):
        yield rows[first : first + size]


def grouped(rows: Iterable[Row], attribute: str = "account_id") -> defaultdict[int, list[Row]]:
    """The rows by the id in an attribute, which may be dotted, each list in the order given."""
    owner_of = attrgetter(attribute)
    groups: defaultdict[int, list[Row]] = defaultdict(list)
    for row in rows:
        groups[owner_of(row)].append(row)
    return groups


class Owned(NamedTuple):
    """The rows of `model` whose lookup `path` leads to one of `owner_ids`."""

    model: type[Model]
    path: str
    owner_ids: Collection[int]


def owners_with_rows(tables: Sequence[Owned]) -> dict[type[Model], set[int]]:
    """For each model, the owners that have any rows. It takes one query, and spares reading empty tables."""
    queries = []
    for position, (model, path, owner_ids) in enumerate(tables):
        rows = model._base_manager.filter(**{f"{path}__in": owner_ids}).order_by()
        queries.append(rows.values_list(path, Value(position)))
    owners: dict[type[Model], set[int]] = {table.model: set() for table in tables}
    for owner_id, position in queries[0].union(*queries[1:]):
        owners[tables[position].model].add(owner_id)
    return owners
