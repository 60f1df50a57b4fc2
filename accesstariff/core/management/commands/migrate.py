from typing import Any

from django.core.management.commands import migrate
from django.db import connection
from django.db.migrations.loader import MigrationLoader

from accesstariff.core.db.guards import guards_install
from accesstariff.core.db.schema import tables_create

# With any of these, the user wants the migrations themselves.
STEPWISE = ("app_label", "fake", "fake_initial", "plan", "run_syncdb", "check_unapplied", "prune")


class Command(migrate.Command):
    """Django's, but an empty database gets its tables in one step, and a failure leaves the guards up."""

    def handle(self, *args: Any, **options: Any) -> None:
        if not any(options[name] for name in STEPWISE) and not connection.introspection.table_names():
            tables = tables_create(MigrationLoader(None).graph.leaf_nodes())
            if options["verbosity"]:
                self.stdout.write(f"Created {len(tables)} tables.")
        try:
            super().handle(*args, **options)
        except (Exception, KeyboardInterrupt):
            guards_install()  # Django sends `post_migrate` only after success
            raise
