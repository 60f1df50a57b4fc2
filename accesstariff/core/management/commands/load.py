from functools import partial
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from accesstariff.core.commands import ProjectCommand
from accesstariff.core.db.mending import mend
from accesstariff.core.tables.loading import tables_load


class Command(ProjectCommand):
    help = "Load tables from CSV files, folders or a workbook. All or nothing; a repeat changes nothing."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("paths", nargs="+", type=Path, metavar="PATH")
        parser.add_argument("--dry-run", action="store_true", help="Check and count, but keep nothing.")
        parser.add_argument("--reason", default="", help="Why, for the change log.")

    def handle(self, *, paths: list[Path], dry_run: bool, reason: str, **options: Any) -> None:
        counts, preview = mend(partial(tables_load, paths, reason=reason), keep=lambda _: not dry_run)
        lines = [f"{name}: {count}" for name, count in counts.items()]
        lines += preview.lines
        if dry_run:
            lines.append("This was a dry run. Nothing has changed.")
        tables = {name: vars(count) for name, count in counts.items()}
        self.result({"tables": tables, "corrections": preview.as_json()}, *lines)
