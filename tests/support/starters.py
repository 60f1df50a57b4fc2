"""The starter tariffs, installed once and then copied row for row into each test that wants one."""

from django.apps import apps
from django.db import connection, transaction
from django.utils import timezone

from accesstariff.core.db.guards import guards_lifted
from carriers.tariffs.models import SheetRevision
from carriers.tariffs.starters import starter_codes, starter_install


def starters_record():
    """Moves each to tables of its own. The counters have moved on, so no later row takes a starter's id."""
    for code in starter_codes():
        starter_install(code=code)
        with guards_lifted():
            _for_each_table(code, "CREATE TABLE {kept} AS SELECT * FROM {table}", "DELETE FROM {table}")


def starter_copy(code):
    # Rate books are cached by this time, and another test may have changed its copy.
    now = connection.ops.adapt_datetimefield_value(timezone.now())
    with connection.cursor() as cursor:
        cursor.execute(f"UPDATE {code}_{SheetRevision._meta.db_table} SET accepted_at = %s", [now])
    _for_each_table(code, "INSERT INTO {table} SELECT * FROM {kept}")


def _for_each_table(code, *statements):
    with transaction.atomic(), connection.cursor() as cursor:
        for model in apps.get_app_config("tariffs").get_models(include_auto_created=True):
            table = model._meta.db_table
            for statement in statements:
                cursor.execute(statement.format(table=table, kept=f"{code}_{table}"))
