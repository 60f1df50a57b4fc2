"""The starter tariffs, installed once and then copied row for row into each test that wants one."""

from django.apps import apps
from django.db import connection, transaction
from django.utils import timezone

from accesstariff.core.bulk import rows_insert
from carriers.tariffs.models import SheetRevision
from carriers.tariffs.starters import starter_codes, starter_install

_rows = {}


def starters_record():
    """Leaves the tables empty. Their counters have moved on, so no later row takes a starter's id."""
    models = list(apps.get_app_config("tariffs").get_models(include_auto_created=True))
    for code in starter_codes():
        starter_install(code=code)
        with transaction.atomic(), connection.cursor() as cursor:
            _rows[code] = []
            for model in models:
                cursor.execute(f"SELECT * FROM {model._meta.db_table} ORDER BY 1")
                _rows[code].append((model, [column[0] for column in cursor.description], cursor.fetchall()))
                cursor.execute(f"DELETE FROM {model._meta.db_table}")


def starter_copy(code):
    with transaction.atomic():
        for model, columns, rows in _rows[code]:
            rows_insert(model, columns, rows)
    # Rate books are cached by this time, and another test may have changed its copy.
    SheetRevision.objects.filter(sheet__tariff__code=code).update(accepted_at=timezone.now())
