from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from accesstariff.core.backups.saving import backup_write
from accesstariff.core.commands import ProjectCommand


class Command(ProjectCommand):
    help = "Write the database and the home folder's files to one ZIP. The site may be in use."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")

    def handle(self, *, file: Path, **options: Any) -> None:
        counts = backup_write(path=file)
        self.result(counts, f"{file} holds {counts['rows']:,} rows and {counts['files']:,} files.")
