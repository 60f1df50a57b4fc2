"""Inserting rows by the thousand, where making each a model would take longer than working it out."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, groupby, islice
from typing import Any

from django.db import DEFAULT_DB_ALIAS, connections, models

MOST_VALUES = 999  # in one statement, on any SQLite


def values_insert(model: type[models.Model], records: Iterable[Mapping[str, Any]]) -> None:
    """Each record has a value for every field but the primary key, by its `attname`."""
    connection = connections[DEFAULT_DB_ALIAS]
    fields = [field for field in model._meta.concrete_fields if not field.primary_key]
    # Text is stored as it is, and asking its field for each value would take a third of the time.
    is_text = [isinstance(field, models.CharField | models.TextField) for field in fields]

    def row_of(record: Mapping[str, Any]) -> list[Any]:
        return [
            record[field.attname] if as_is else field.get_db_prep_save(record[field.attname], connection)
            for field, as_is in zip(fields, is_text, strict=True)
        ]

    rows_insert(model, [str(field.column) for field in fields], map(row_of, records))


def rows_insert(model: type[models.Model], columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """The values must be as the database takes them. No signal is sent and no history is kept."""
    connection = connections[DEFAULT_DB_ALIAS]
    quote = connection.ops.quote_name
    names = ", ".join(map(quote, columns))
    places = ", ".join(["%s"] * len(columns))
    insert = f"INSERT INTO {quote(model._meta.db_table)} ({names}) VALUES "
    rows = iter(rows)
    at_once = MOST_VALUES // len(columns)
    groups = iter(lambda: list(islice(rows, at_once)), [])  # until a group is empty
    with connection.cursor() as cursor:
        # Groups of one size share a statement, which Django would otherwise rewrite for each.
        for size, alike in groupby(groups, len):
            values = [list(chain.from_iterable(group)) for group in alike]
            cursor.executemany(insert + ", ".join([f"({places})"] * size), values)
