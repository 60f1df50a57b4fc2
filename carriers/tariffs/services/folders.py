"""Installing a tariff from its folder, and writing one out."""

from dataclasses import dataclass
from pathlib import Path

from django.db import transaction
from django.utils import timezone
from simple_history.utils import bulk_create_with_history

from accesstariff.core.db.history import acting_as
from accesstariff.core.db.writes import records_locked
from accesstariff.core.files import write_whole
from accesstariff.core.values.errors import Refusal
from carriers.directory.models import User
from carriers.tariffs.models import Rate, Sheet, SheetRevision, Tariff, Term
from carriers.tariffs.readers.folders import TariffFolder, folder_read
from carriers.tariffs.selectors.exporting import tariff_files


@dataclass(frozen=True)
class Installed:
    tariff: Tariff
    is_new: bool  # If not, the code was taken, and nothing has changed.
    warnings: list[str]


def folder_install(*, path: Path, source: str = "", user: User | None = None) -> Installed:
    """Install the tariff in a folder, under the folder's name. `source` says where its figures were read.

    Refuses a folder with any fault, and names the file, the row and the cause.
    """
    folder = folder_read(path)
    with records_locked(), acting_as(user):
        if known := Tariff.objects.filter(code=folder.tariff.code).first():
            return Installed(known, is_new=False, warnings=[])
        source = source or f"The folder {folder.tariff.code}"
        folder.tariff.federal = _companion(folder, source, user)
        _save(folder, source, user)
        if user and user.carrier_limit:
            folder.tariff.carriers.set(user.carrier_limit)
    return Installed(folder.tariff, is_new=True, warnings=folder.warnings)


def tariff_export(*, tariff: Tariff, path: Path) -> list[Path]:
    """Write the tariff's files in a folder, and return them.

    Refuses a folder that holds anything else, which would be read back with them.
    """
    with transaction.atomic():
        files = {path / name: content for name, content in tariff_files(tariff).items()}
    if path.is_file():
        raise Refusal(f"{path}: This is a file. Name a new or empty folder.")
    for other in sorted(path.rglob("*")):
        is_hidden = any(part.startswith(".") for part in other.relative_to(path).parts)
        if other.is_file() and other not in files and not is_hidden:
            raise Refusal(f"{path}: The folder holds {other.name}. Name a new or empty folder.")
    for file, content in files.items():
        file.parent.mkdir(parents=True, exist_ok=True)
        write_whole(file, content)
    return list(files)


def _companion(folder: TariffFolder, source: str, user: User | None) -> Tariff | None:
    place = f"{folder.tariff.code}/tariff.yaml"
    if folder.companion_code:
        known = Tariff.objects.filter(code=folder.companion_code).first()
        if known is None:
            raise Refusal(f"{place}, federal_code: Install the tariff {folder.companion_code} first.")
        return known
    if folder.companion is None:
        return None
    known = Tariff.objects.filter(code=folder.companion.tariff.code).first()
    if known is None:
        _save(folder.companion, source, user)
        return folder.companion.tariff
    if folder.companion.revisions or not known.is_referenced:
        raise Refusal(f"{place}, federal: The companion needs the code {known.code}, which is taken.")
    return known


def _save(folder: TariffFolder, source: str, user: User | None) -> None:
    folder.tariff.save()
    for issuer in folder.issuers.values():
        issuer.save()
    accepted_at = timezone.now()
    for revision in folder.revisions:
        revision.reason = revision.reason or "Installed"
        revision.source = revision.source or source
        revision.accepted_at = accepted_at
        revision.recorded_by = user
    sheets = {revision.sheet.number: revision.sheet for revision in folder.revisions}
    bulk_create_with_history(list(sheets.values()), Sheet, default_user=user)
    SheetRevision.objects.bulk_create(folder.revisions)
    Rate.objects.bulk_create(folder.rates)
    Term.objects.bulk_create(folder.terms)
