"""The starter tariffs. Each folder here holds one, in the format of docs/tariff-folders.md."""

from functools import cache
from hashlib import sha256
from pathlib import Path

from django.db import transaction

from accesstariff.core.values.errors import Refusal
from carriers.directory.models import User
from carriers.tariffs.models import SheetRevision, Tariff
from carriers.tariffs.readers.yaml_files import entry_read
from carriers.tariffs.services import folder_install

FOLDER = Path(__file__).parent
SOURCE = "Starter tariff, transcribed by a model from a scan. Check it against the filed tariff."


def starter_codes() -> list[str]:
    return sorted(path.parent.name for path in FOLDER.glob("*/tariff.yaml"))


def starters() -> dict[str, dict[str, str]]:
    """Each starter's name, company and state, by its code."""
    return {code: entry_read(FOLDER / code / "tariff.yaml").part("tariff").values for code in starter_codes()}


def starter_install(*, code: str, user: User | None = None) -> bool:
    """Install a starter and its empty federal companion. Refuses a code that is no starter's.

    Returns False if it is already there.
    """
    if code not in starter_codes():
        raise Refusal(f"“{code}” is not a starter tariff. They are: {', '.join(starter_codes())}.")
    if Tariff.objects.filter(code=code).exists():
        return False
    with transaction.atomic():
        installed = folder_install(path=FOLDER / code, source=SOURCE, user=user)
        if installed.is_new:
            Tariff.objects.filter(pk=installed.tariff.pk).update(starter_digest=starter_digest(code))
    return installed.is_new


@cache
def starter_digest(code: str) -> str:
    """It changes with any change to the starter's files."""
    files = sorted(path for path in (FOLDER / code).iterdir() if path.suffix in (".csv", ".yaml"))
    return sha256(b"".join(path.read_bytes() for path in files)).hexdigest()


def unreviewed_starters() -> list[Tariff]:
    """The installed starters that this release has changed, until someone has reviewed the changes."""
    tariffs = Tariff.objects.filter(code__in=starter_codes())
    changed = [tariff for tariff in tariffs if tariff.starter_digest != starter_digest(tariff.code)]
    from_starter = SheetRevision.objects.filter(source=SOURCE)
    return [tariff for tariff in changed if from_starter.filter(sheet__tariff=tariff).exists()]
