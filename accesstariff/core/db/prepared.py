"""Queries whose SQL is written once. The ORM takes ten times as long to write a small one as to run it."""

from collections.abc import Callable, Iterable
from functools import wraps
from typing import Any, TypeVar, TypeVarTuple

from django.db import DEFAULT_DB_ALIAS, connection
from django.db.models import Expression, Model, QuerySet, Value, prefetch_related_objects
from django.db.models.query import ModelIterable, ValuesListIterable, get_related_populators

Row = TypeVar("Row")
Values = TypeVarTuple("Values")


def prepared(build: Callable[[*Values], QuerySet[Any, Row]]) -> Callable[[*Values], list[Row]]:
    """Turns a function that returns a queryset into one that returns its rows, read afresh on every call.

    Only the SQL is kept. `build` gets stand-ins for the ids and dates that it is called with, which it may
    put in lookups but cannot examine. A None reaches it as None. The rows are models or tuples.
    """
    statements: dict[tuple[type, ...], _Statement] = {}

    @wraps(build)
    def run(*values: *Values) -> list[Row]:
        if (types := tuple(map(type, values))) not in statements:
            slots = _slots(values)
            statements[types] = _Statement(build(*slots))
        return statements[types].run(values)

    return run


def _slots(values: tuple[Any, ...]) -> Any:
    return [None if value is None else _Slot(at, value) for at, value in enumerate(values)]


class _Slot(Expression):
    """The place of an argument in the SQL."""

    def __init__(self, at: int, example: Any) -> None:
        super().__init__(output_field=Value(example).output_field)
        self.at = at

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, tuple[Any, ...]]:
        return "%s", (self,)

    def filled(self, values: tuple[Any, ...]) -> Any:
        return self.output_field.get_db_prep_value(values[self.at], connection)


class _Statement:
    def __init__(self, rows: Any) -> None:
        self.gives_models = rows._iterable_class is ModelIterable and not rows.query.annotations
        if not self.gives_models and rows._iterable_class is not ValuesListIterable:
            raise TypeError("A prepared query gives models with no annotations, or tuples.")
        self.prefetched = rows._prefetch_related_lookups
        self.compiler = rows.query.get_compiler(DEFAULT_DB_ALIAS)
        self.sql, self.params = self.compiler.as_sql()

    def run(self, values: tuple[Any, ...]) -> list[Any]:
        params = [each.filled(values) if isinstance(each, _Slot) else each for each in self.params]
        with connection.cursor() as cursor:
            cursor.execute(self.sql, params)
            if not (found := cursor.fetchall()):
                return []
        rows = self.compiler.results_iter([found], tuple_expected=True)
        return self._models(rows) if self.gives_models else list(rows)

    def _models(self, rows: Iterable[tuple[Any, ...]]) -> list[Model]:
        """As `ModelIterable` makes them."""
        shape = self.compiler.klass_info
        columns = self.compiler.select
        names = [columns[at][0].target.attname for at in shape["select_fields"]]
        joined = get_related_populators(shape, columns, DEFAULT_DB_ALIAS)  # type: ignore[call-arg]
        records = []
        for row in rows:
            records.append(shape["model"].from_db(DEFAULT_DB_ALIAS, names, row[: len(names)]))
            for relation in joined:
                relation.populate(row, records[-1])
        prefetch_related_objects(records, *self.prefetched)
        return records
