"""Putting imports right: retrying, writing off, backing out and adding up again."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from accesstariff.core.errors import Refusal
from accesstariff.core.history import acting_as
from billing.usage.models import Batch, CallFile, SetAside
from billing.usage.readers.fields import CONFLICT
from billing.usage.readers.files import part_read
from billing.usage.readers.parts import file_parts
from billing.usage.selectors import live_totals, set_aside
from billing.usage.services.steps import Progress, check_carriers, quietly
from billing.usage.store import folders
from billing.usage.store.bases import Bases
from billing.usage.store.committing import batch_prepare, store_lock, totals_insert
from billing.usage.store.engine import Engine, engine, literal, scalar
from billing.usage.store.splitting import Division
from billing.usage.totals import Counts
from carriers.accounts.models import Account

Outcome = SetAside.Outcome


def lots_retry(*, lots: QuerySet[SetAside], user: Any = None, progress: Progress = quietly) -> Counts:
    """Read these records again from their files, with today's offices, accounts and profiles."""
    counts = Counts()
    files = list(CallFile.objects.filter(pk__in=lots.values("batch__file")).order_by("pk"))
    for at, file in enumerate(files):
        progress(100 * at // len(files), f"Reading {file} again")
        with folders.workspace(file.name) as space, engine(space.scratch) as db, store_lock():
            # Someone else may have dealt with them while this waited for the lock.
            if own := list(lots.filter(batch__file=file, batch__withdrawn_by=None).select_related("batch")):
                batch = _reread(db, space, file, own)
                check_carriers(db, batch, user)
                prepared = batch_prepare(db, batch, {lot.pk for lot in own})
                if _summary(prepared.screening.lots) != _summary(own):
                    prepared.commit()
                counts += prepared.counts
    return counts


def lots_write_off(*, lots: QuerySet[SetAside], reason: str, user: Any = None) -> int:
    """Give up on suspended records, and return their number. They stay on file, and can still be retried."""
    if not reason.strip():
        raise Refusal("Say why these records are written off.")
    with store_lock():
        waiting = lots.filter(outcome=Outcome.SUSPENDED)
        records = sum(waiting.values_list("records", flat=True))
        waiting.update(
            outcome=Outcome.WRITTEN_OFF, reason=reason, written_off_by=user, written_off_at=timezone.now()
        )
    return records


def file_back_out(*, file: CallFile, reason: str, user: Any = None) -> int:
    """Withdraw a file's calls. Returns how many stay billed because another file holds them too."""
    if not reason.strip():
        raise Refusal(f"Say why {file} is backed out.")
    with (
        folders.workspace(file.name) as space,
        engine(space.scratch) as db,
        store_lock(),
        transaction.atomic(),
        acting_as(user),
    ):
        file.refresh_from_db()
        if file.backed_out_at:
            raise Refusal(f"{file} is already backed out.")
        shadowed = _shadowed_by(file)
        file.backed_out_at, file.reason = timezone.now(), reason
        file.save()
        withdrawal = Batch.objects.create(file=file, folder=space.new_folder(), first_row=0)
        file.batches.update(withdrawn_by=withdrawal)
        kept = 0
        for earlier, lots in _by_batch(shadowed).items():
            batch = Batch(file=earlier.file, folder=space.new_folder(), first_row=earlier.first_row)
            _records_write(db, batch, folders.in_lots(earlier, [lot.lot for lot in lots]))
            batch_prepare(db, batch, {lot.pk for lot in lots}).commit()
            kept += batch.accepted
    return kept


def totals_refresh(*, account: Account, bases: Bases | None = None) -> None:
    """Add up again the batches whose off-peak hours, area codes or offices' states have been corrected.

    A run over many accounts gives them all the same `bases`.
    """
    if not _stale_batches(account, bases or Bases()):
        return
    with store_lock(), engine() as db:
        for batch in Batch.objects.filter(pk__in=_stale_batches(account, Bases())):
            claims = batch.totals.values_list("office", "cic", "day", "account").distinct()
            totals = Division(claims).daily_totals(db, folders.accepted(batch))
            with transaction.atomic():
                batch.totals.all().delete()
                totals_insert(batch, totals)


def _stale_batches(account: Account, bases: Bases) -> set[int]:
    totals = live_totals().filter(account=account)
    return {
        batch
        for batch, office, day, basis in totals.values_list("batch", "office", "day", "basis").distinct()
        if basis != bases.of(account.pk, office, day).checksum
    }


def _shadowed_by(file: CallFile) -> list[SetAside]:
    """Other files' records that may have been set aside only because this file held the same."""
    days: set[date | None] = set(
        live_totals().filter(batch__file=file).values_list("day", flat=True).distinct()
    )
    days |= set(set_aside().filter(batch__file=file).values_list("day", flat=True).distinct())
    repeats = Q(outcome__in=[Outcome.DUPLICATE, Outcome.REPEATED]) | Q(
        outcome=Outcome.SUSPENDED, cause=CONFLICT
    )
    lots = set_aside().filter(repeats).exclude(batch__file=file).select_related("batch__file")
    return [lot for lot in lots.order_by("batch") if lot.day in days]


def _reread(db: Engine, space: folders.Workspace, file: CallFile, lots: Sequence[SetAside]) -> Batch:
    if not file.original.is_file():
        raise Refusal(f"{file}: Its copy in the home folder is missing. Restore {file.original}.")
    part = list(file_parts(db, file.original, file.upload_name or file.name, space.scratch))[file.part]
    first_row = part_read(db, part, file.profile, space.scratch / folders.RECORDS)
    rows = " UNION ALL ".join(
        f"SELECT row FROM {folders.in_lots(batch, [lot.lot for lot in own])}"
        for batch, own in _by_batch(lots).items()
    )
    batch = Batch(file=file, folder=space.new_folder(), first_row=first_row)
    whole = folders.records(space.scratch, first_row)
    if _records_write(db, batch, f"(FROM {whole} WHERE row IN ({rows}))") != sum(lot.records for lot in lots):
        raise Refusal(f"{file}: Its profile no longer finds the same rows. Back it out and import it again.")
    return batch


def _records_write(db: Engine, batch: Batch, records: str) -> int:
    return scalar(db, f"COPY (FROM {records}) TO {literal(batch.path / folders.RECORDS)}")


def _by_batch(lots: Iterable[SetAside]) -> dict[Batch, list[SetAside]]:
    grouped = defaultdict(list)
    for lot in lots:
        grouped[lot.batch].append(lot)
    return grouped


def _summary(lots: Iterable[SetAside]) -> list[str]:
    """Enough to tell that a retry has changed nothing."""
    fields = ("outcome", "cause", "subject", "office_id", "account_id", "day", "records", "milliseconds")
    return sorted(repr([getattr(lot, field) for field in fields]) for lot in lots)
