"""Tariffs' folders in a ZIP file."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory

from django.utils.text import slugify

from accesstariff.core.tables.reading import LARGEST_TABLE
from accesstariff.core.tables.unpacking import unpacked
from accesstariff.core.values.errors import Refusal
from carriers.tariffs.readers.folders import COMPANION, is_tariff_folder

DEEPEST = 4  # folders above a file


@contextmanager
def folders_unpacked(archive: Path) -> Iterator[list[Path]]:
    """The tariffs' folders, until the block ends. Files at the top make a folder with the archive's name."""
    with TemporaryDirectory() as scratch, TemporaryDirectory() as home:
        top = Path(home, slugify(archive.stem)[:60] or "tariff")
        for member in unpacked(archive, archive.name, Path(scratch), LARGEST_TABLE):
            if len(member.inside) != 2:
                raise Refusal(f"{member.source}: Send one ZIP file of the tariff's folder.")
            parts = PurePosixPath(member.inside[1].replace("\\", "/")).parts
            is_plain = all(part not in ("/", "..") and len(part.encode()) < 200 for part in parts)
            if not is_plain or len(parts) > DEEPEST:
                raise Refusal(f"{member.source}: This is no name for a file in a tariff's folder.")
            try:
                top.joinpath(*parts).parent.mkdir(parents=True, exist_ok=True)
                shutil.move(member.path, top.joinpath(*parts))
            except (FileExistsError, NotADirectoryError):
                raise Refusal(f"{member.source}: A file and a folder have the same name.") from None
        folders = [path for path in sorted([top, *top.rglob("*")]) if is_tariff_folder(path)]
        folders = [path for path in folders if not (path.name == COMPANION and path.parent in folders)]
        if not folders:
            raise Refusal(f"{archive.name}: It holds no tariff.yaml, and so no tariff's folder.")
        yield folders
