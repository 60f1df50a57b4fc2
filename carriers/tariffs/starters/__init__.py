"""The starter tariffs. Each folder here holds one, in the format of docs/tariff-folders.md."""

from pathlib import Path

from accesstariff.core.values.errors import Refusal
from carriers.directory.models import User
from carriers.tariffs.models import Tariff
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
    return folder_install(path=FOLDER / code, source=SOURCE, user=user).is_new
