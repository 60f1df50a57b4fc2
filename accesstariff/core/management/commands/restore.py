from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from accesstariff.core.backups.restoring import backup_restore
from accesstariff.core.commands import ProjectCommand


class Command(ProjectCommand):
    help = "Restore a backup into an empty home and an empty database, SQLite or PostgreSQL."
    needs_database = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")

    def handle(self, *, file: Path, **options: Any) -> None:
        counts = backup_restore(path=file)
        self.result(
            counts, f"Restored {counts['rows']:,} rows and {counts['files']:,} files. Run `verify` next."
        )
