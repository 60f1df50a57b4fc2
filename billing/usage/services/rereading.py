"""Making a new batch of records that a file already has. The caller holds the store's lock."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from datetime import date

from django.db import transaction
from django.db.models import F, Q

from accesstariff.core.values.errors import Refusal
from billing.usage.models import Batch, CallFile, SetAside
from billing.usage.readers.files import part_read
from billing.usage.rules.totals import Counts
from billing.usage.services.reading import kept_part
from billing.usage.store import copies, folders
from billing.usage.store.committing import Prepared, batch_prepare
from billing.usage.store.engine import Engine, literal, scalar
from billing.usage.store.owners import Owners
from carriers.accounts.models import Account


def batch_of_records(db: Engine, space: folders.Workspace, source: Batch, records: str) -> Batch:
    """A new batch with some of the records of `source`, which `records` gives as SQL."""
    batch = Batch(file=source.file, folder=space.new_folder(), first_row=source.first_row)
    _records_write(db, batch, records)
    return batch


def batch_of_lots(db: Engine, space: folders.Workspace, source: Batch, lots: Iterable[SetAside]) -> Batch:
    """The lots' records as they were read."""
    return batch_of_records(db, space, source, folders.in_lots(source, [lot.lot for lot in lots]))


def batch_reread(db: Engine, space: folders.Workspace, file: CallFile, lots: Sequence[SetAside]) -> Batch:
    """The lots' records as the kept file reads today. Refuses if it is lost, or no longer has those rows."""
    first_row = part_read(db, kept_part(db, space, file), file.profile, space.scratch / folders.RECORDS)
    rows = " UNION ALL ".join(
        f"SELECT row FROM {folders.in_lots(batch, [lot.lot for lot in own])}"
        for batch, own in by_batch(lots).items()
    )
    batch = Batch(file=file, folder=space.new_folder(), first_row=first_row)
    whole = folders.records(space.scratch, first_row)
    if _records_write(db, batch, f"(FROM {whole} WHERE row IN ({rows}))") != sum(lot.records for lot in lots):
        raise Refusal(f"{file}: Its profile no longer finds the same rows. Replace its reading instead.")
    for copy in copies.nearest_relatives(file, Q(upload_name=file.upload_name)):
        if copies.accepts_otherwise(db, batch, copy):
            raise Refusal(
                f"{file}: These records are also in {copy} of {copy.imported_on}, and now read differently. "
                "They would be billed twice. Replace the file's reading instead."
            )
    return batch


def lots_replace(db: Engine, batch: Batch, lots: Sequence[SetAside], owners: Owners | None = None) -> Counts:
    """Screen a batch of these lots' records, and put it in their place unless nothing has changed."""
    prepared = batch_prepare(db, batch, {lot.pk for lot in lots}, owners=owners)
    if _summary(prepared.screening.lots) != _summary(lots):
        prepared.commit()
    return prepared.counts


def calls_move(
    db: Engine,
    space: folders.Workspace,
    source: Batch,
    keys: Collection[tuple[int, int, date]],
    legs: Sequence[int] = (),
) -> None:
    """Take a batch's calls of these offices, CICs and days into a new one, where they are screened anew.

    Their old totals are kept and marked, so a bill that saw them still finds them where they were.
    """
    move_commit(move_prepare(db, space, source, keys, legs=legs), source, keys)


def move_prepare(
    db: Engine,
    space: folders.Workspace,
    source: Batch,
    keys: Collection[tuple[int, int, date]],
    owners: Owners | None = None,
    legs: Sequence[int] = (),
) -> Prepared:
    """The slow half of `calls_move`, which needs no transaction."""
    batch = batch_of_records(db, space, source, folders.among(folders.accepted(source), list(keys)))
    return batch_prepare(db, batch, owners=owners, is_distinct=True, legs=legs)


@transaction.atomic
def move_commit(prepared: Prepared, source: Batch, keys: Collection[tuple[int, int, date]]) -> None:
    prepared.commit()
    # Totals have no index by batch. Naming every account lets the one by day serve.
    own = source.totals.filter(account__in=Account.objects.values("pk"), moved_to=None)
    for office, cic, day in keys:
        own.filter(office=office, cic=cic, day=day).update(moved_to=prepared.screening.batch)
    Batch.objects.filter(pk=source.pk).update(accepted=F("accepted") - prepared.counts.read)


def by_batch(lots: Iterable[SetAside]) -> dict[Batch, list[SetAside]]:
    """The lots, grouped by their batch."""
    grouped = defaultdict(list)
    for lot in lots:
        grouped[lot.batch].append(lot)
    return grouped


def _records_write(db: Engine, batch: Batch, records: str) -> int:
    return scalar(db, f"COPY (FROM {records}) TO {literal(batch.path / folders.RECORDS)}")


def _summary(lots: Iterable[SetAside]) -> list[str]:
    fields = ("outcome", "cause", "subject", "office_id", "account_id", "day", "records", "milliseconds")
    return sorted(repr([getattr(lot, field) for field in fields]) for lot in lots)
