"""Putting imports right: retrying, writing off and backing out."""

from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from accesstariff.core.errors import Refusal
from accesstariff.core.history import acting_as
from billing.usage.models import Batch, CallFile, SetAside
from billing.usage.readers.fields import CONFLICT
from billing.usage.selectors import live_totals, set_aside
from billing.usage.services.rereading import batch_of_lots, batch_reread, by_batch, lots_replace
from billing.usage.services.steps import Progress, check_carriers, quietly
from billing.usage.store import folders
from billing.usage.store.committing import batch_prepare, store_lock
from billing.usage.store.engine import engine
from billing.usage.totals import Counts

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
                batch = batch_reread(db, space, file, own)
                check_carriers(db, batch, user)
                counts += lots_replace(db, batch, own)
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
        for earlier, lots in by_batch(shadowed).items():
            batch = batch_of_lots(db, space, earlier, lots)
            batch_prepare(db, batch, {lot.pk for lot in lots}).commit()
            kept += batch.accepted
    return kept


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
