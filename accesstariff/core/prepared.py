"""Queries whose SQL is written once. The ORM takes ten times as long to write a small one as to run it."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, TypeVarTuple

from django.db import DEFAULT_DB_ALIAS, connection
from django.db.models import Expression, QuerySet, Value
from django.db.models.query import ModelIterable, ValuesListIterable

Row = TypeVar("Row")
Values = TypeVarTuple("Values")


def prepared(build: Callable[[*Values], QuerySet[Any, Row]]) -> Callable[[*Values], list[Row]]:
    """Turns a function that returns a queryset into one that returns its rows, read afresh on every call.

    Only the SQL is kept. `build` gets stand-ins for the ids and dates that it is called with, which it may
    put in lookups but cannot examine. A None reaches it as None. The rows are plain models or tuples.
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


class _Statement:
    def __init__(self, rows: Any) -> None:
        is_plain = not (rows.query.select_related or rows.query.annotations or rows._prefetch_related_lookups)
        self.model = rows.model if rows._iterable_class is ModelIterable and is_plain else None
        if not self.model and rows._iterable_class is not ValuesListIterable:
            raise TypeError("A prepared query gives plain models, or the tuples of values_list().")
        self.compiler = rows.query.get_compiler(DEFAULT_DB_ALIAS)
        self.sql, self.params = self.compiler.as_sql()

    def run(self, values: tuple[Any, ...]) -> list[Any]:
        params = [
            each.output_field.get_db_prep_value(values[each.at], connection)
            if isinstance(each, _Slot)
            else each
            for each in self.params
        ]
        with connection.cursor() as cursor:
            cursor.execute(self.sql, params)
            if not (found := cursor.fetchall()):
                return []
        rows = self.compiler.results_iter([found], tuple_expected=True)
        if not self.model:
            return list(rows)
        names = [column.target.attname for column, *_ in self.compiler.select]
        return [self.model.from_db(DEFAULT_DB_ALIAS, names, row) for row in rows]
