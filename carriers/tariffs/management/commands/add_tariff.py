from collections.abc import Iterator
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from accesstariff.core.commands import ProjectCommand
from accesstariff.core.db.writes import records_locked
from carriers.tariffs.readers.archives import folders_unpacked
from carriers.tariffs.readers.folders import is_tariff_folder
from carriers.tariffs.services import folder_install
from carriers.tariffs.starters import starter_codes, starter_install


class Command(ProjectCommand):
    help = "Install starter tariffs, or tariffs from their folders. If one is refused, none is installed."

    def add_arguments(self, parser: CommandParser) -> None:
        starters = ", ".join(starter_codes())
        parser.add_argument("codes", nargs="+", metavar="CODE", help=f"{starters}, a folder, or a ZIP file")

    def handle(self, *, codes: list[str], **options: Any) -> None:
        with records_locked():
            outcomes = [outcome for code in codes for outcome in self._install(str(code))]
        said = {True: "installed", False: "already there, and left as it is"}
        lines = [f"{code}: {said[is_new]}" for code, is_new in outcomes]
        self.result({"installed": [code for code, is_new in outcomes if is_new]}, *lines)

    def _install(self, named: str) -> Iterator[tuple[str, bool]]:
        """Each tariff's code, and whether it is new."""
        path = Path(named)
        is_starter = named.lower() in starter_codes() and not is_tariff_folder(path)
        if is_starter or (path.name == named and not path.exists()):
            yield named, starter_install(code=named.lower())
        elif path.is_file():
            with folders_unpacked(path) as folders:
                yield from map(self._install_folder, folders)
        else:
            yield self._install_folder(path)

    def _install_folder(self, path: Path) -> tuple[str, bool]:
        installed = folder_install(path=path)
        for warning in installed.warnings:
            self.progress(f"{installed.tariff.code}/{warning}")
        return installed.tariff.code, installed.is_new
