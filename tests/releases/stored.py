"""A release's home and its backup. They hold the same files, which one archive keeps only once."""

import io
import tarfile
from pathlib import Path
from typing import NamedTuple
from zipfile import ZipFile

from tests.support.installation import Installation

ARCHIVE = "stored.tar.xz"


class Stored(NamedTuple):
    home: Path
    backup: Path


def pack(release, home, backup):
    with tarfile.open(release / ARCHIVE, "w:xz", preset=9) as archive:
        archive.add(home, "home", filter=_owned_by_nobody)
        member = tarfile.TarInfo("backup.zip")
        plain = _uncompressed(backup)
        member.size = len(plain)
        archive.addfile(member, io.BytesIO(plain))


def unpack(release, folder):
    Installation(folder / "stored").unpack(release / ARCHIVE)
    return Stored(folder / "stored/home", folder / "stored/backup.zip")


def _uncompressed(backup):
    """The same members in the same order, left for the outer archive to compress."""
    content = io.BytesIO()
    with ZipFile(backup) as packed, ZipFile(content, "w") as plain:
        for name in packed.namelist():
            plain.writestr(name, packed.read(name))
    return content.getvalue()


def _owned_by_nobody(member):
    member.uname = "nobody"
    member.gname = "nogroup"
    return member
