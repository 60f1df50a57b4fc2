from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from accesstariff.core.commands import ProjectCommand
from billing.usage.services import Counts, usage_import


class Command(ProjectCommand):
    help = "Import files of call records."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("paths", nargs="+", type=Path, metavar="FILE")

    def handle(self, *, paths: list[Path], **options: Any) -> None:
        counts = sum((usage_import(path=path).counts for path in paths), Counts())
        self.result(counts.as_json(), f"{counts}.")
