"""The tables that exist after some migrations, whatever today's models look like."""

from collections.abc import Iterable, Sequence
from typing import Any

from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.models import Field, Model

Migration = tuple[str, str]


def tables_after(migrations: Iterable[Migration]) -> dict[str, type[Model]]:
    graph = MigrationExecutor(connection).loader.graph
    state = graph.make_state(nodes=list(migrations), at_end=True, real_apps=set())
    models = state.apps.get_models(include_auto_created=True)
    return {model._meta.db_table: model for model in models if model._meta.managed and not model._meta.proxy}


def tables_create(migrations: Sequence[Migration]) -> dict[str, type[Model]]:
    """Make the tables in one step, and record the migrations. Running each takes ten times as long."""
    executor = MigrationExecutor(connection)
    tables = tables_after(migrations)
    executor.recorder.ensure_schema()
    with connection.schema_editor() as editor:
        for model in tables.values():
            if not model._meta.auto_created:  # the model that has the field makes its table
                editor.create_model(model)
        for migration, _ in executor.migration_plan(migrations, clean_start=True):
            executor.recorder.record_applied(migration.app_label, migration.name)
    return tables


def columns(model: type[Model]) -> list["Field[Any, Any]"]:
    return [field for field in model._meta.local_concrete_fields if not getattr(field, "generated", False)]
