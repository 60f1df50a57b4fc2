from typing import Any

from django.core.management.base import CommandParser
from django.db import transaction

from accesstariff.core.commands import ProjectCommand
from carriers.tariffs.starters import starter_codes, starter_install


class Command(ProjectCommand):
    help = "Install starter tariffs, each with an empty federal companion CODE-fcc."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("codes", nargs="+", metavar="CODE", help=", ".join(starter_codes()))

    @transaction.atomic
    def handle(self, *, codes: list[str], **options: Any) -> None:
        added = [code for code in codes if starter_install(code=code.lower())]
        lines = [f"{code}: {'installed' if code in added else 'already there'}" for code in codes]
        self.result({"installed": added}, *lines)
