from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from accesstariff.core.commands import ProjectCommand
from accesstariff.core.values.errors import Refusal
from carriers.tariffs.models import Tariff
from carriers.tariffs.services import tariff_export


class Command(ProjectCommand):
    help = "Write a tariff, with its text and past revisions, as a folder that add_tariff reads."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("code", metavar="CODE")
        parser.add_argument("folder", metavar="FOLDER", type=Path)

    def handle(self, *, code: str, folder: Path, **options: Any) -> None:
        tariff = Tariff.objects.filter(code__iexact=code).first()
        if tariff is None:
            raise Refusal(f"There is no tariff “{code}”.")
        files = tariff_export(tariff=tariff, path=Path(folder))
        self.result({"files": files}, f"{tariff.code}: written to {folder}")
