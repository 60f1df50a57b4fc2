import shutil
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from django.db import connection, transaction

from accesstariff.core.errors import Refusal
from accesstariff.core.files import lock
from billing.usage.models import Batch, CallFile, DailyTotal, SetAside
from billing.usage.readers.files import file_read
from billing.usage.store import folders
from billing.usage.store.engine import Engine, engine
from billing.usage.store.screening import screen
from billing.usage.store.splitting import TOTALS, Bases, daily_totals
from billing.usage.totals import Counts
from carriers.accounts.models import Account
from carriers.directory.models import Carrier

Outcome = SetAside.Outcome
Progress = Callable[[int, str], None]


@dataclass(frozen=True)
class Imported:
    file: CallFile
    counts: Counts


def usage_import(*, path: Path, user: Any = None, progress: Progress = lambda *_: None) -> Imported:
    """Import a file of calls: all of it, or nothing."""
    if not path.is_file():
        raise Refusal(f"{path}: There is no such file.")
    with folders.refusing_a_full_disk(path.name):
        folders.folders_sweep()
        with folders.new_folder() as folder, engine(folder) as db:
            file = CallFile(name=path.name, folder=folder.name, size=path.stat().st_size, user=user)
            shutil.copyfile(path, file.original)
            progress(10, f"Reading {file}.")
            first_row = file_read(db, file.original, file.name, folder / folders.RECORDS)
            progress(60, f"Checking {file} for duplicates.")
            with lock("calls"):
                counts = _batch_commit(db, Batch(file=file, folder=folder.name, first_row=first_row), user)
    return Imported(file, counts)


def totals_refresh(*, account: Account) -> None:
    """Add up again the batches whose off-peak hours, area codes or offices' states have been corrected."""
    if not _stale_batches(account):
        return
    with lock("calls"), engine() as db:
        for batch in Batch.objects.filter(pk__in=_stale_batches(account)):
            claims = batch.totals.values_list("office", "cic", "day", "account").distinct()
            totals = daily_totals(db, folders.accepted(batch), claims)
            with transaction.atomic():
                batch.totals.all().delete()
                _totals_insert(batch, totals)


def _stale_batches(account: Account) -> set[int]:
    bases = Bases([account.pk])
    totals = DailyTotal.objects.filter(account=account, batch__withdrawn_by=None)
    return {
        batch
        for batch, office, day, basis in totals.values_list("batch", "office", "day", "basis").distinct()
        if basis != bases.of(account.pk, office, day).checksum
    }


def _batch_commit(db: Engine, batch: Batch, user: Any) -> Counts:
    screened = screen(db, batch.path, batch.first_row)
    offices = {claim[0] for claim in screened.claims} | {lot.office_id for lot in screened.lots}
    carriers = set(Carrier.objects.filter(offices__in=offices - {None}).values_list("pk", flat=True))
    if user and user.carrier_limit is not None and not carriers <= set(user.carrier_limit):
        raise Refusal(f"{batch.file}: The file has calls of a carrier that you do not work for.")
    totals = daily_totals(db, folders.accepted(batch, "cause IS NULL"), screened.claims)
    folders.folder_sync(batch.path)
    with transaction.atomic():
        batch.file.save()
        batch.file.carriers.add(*carriers)
        batch.save()
        _totals_insert(batch, totals)
        for lot in screened.lots:
            lot.batch = batch
        SetAside.objects.bulk_create(screened.lots)

    def count(*outcomes: str) -> int:
        return sum(lot.records for lot in screened.lots if lot.outcome in outcomes)

    calls = TOTALS.index("calls")
    return Counts(
        accepted=sum(total[calls] for total in totals),
        duplicates=count(Outcome.DUPLICATE),
        suspended=count(Outcome.SUSPENDED, Outcome.REPEATED),
        excluded=count(Outcome.EXCLUDED),
    )


def _totals_insert(batch: Batch, totals: Iterable[tuple]) -> None:
    # A large month has 100,000 of these, and making each a model would take longer than reading the calls.
    columns = ", ".join(map(connection.ops.quote_name, TOTALS))
    with connection.cursor() as cursor:
        cursor.executemany(
            f"INSERT INTO {DailyTotal._meta.db_table} (batch_id, {columns}) "
            f"VALUES ({batch.pk:d}{', %s' * len(TOTALS)})",
            list(totals),
        )
