"""Making a folder of records into a batch. Whoever calls these holds the store's lock."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from django.db import connection, transaction
from filelock import BaseFileLock

from accesstariff.core.files import lock
from billing.usage.models import Batch, DailyTotal, SetAside
from billing.usage.store import folders
from billing.usage.store.engine import Engine
from billing.usage.store.screening import screen
from billing.usage.store.splitting import TOTALS, daily_totals
from billing.usage.totals import Counts
from carriers.directory.models import Office

Outcome = SetAside.Outcome


def store_lock() -> BaseFileLock:
    """Take it before any transaction begins."""
    return lock("calls")


@dataclass(frozen=True)
class Prepared:
    """A batch that is screened and added up, and not yet in the database."""

    batch: Batch
    offices: set[int]
    totals: list[tuple]
    lots: list[SetAside]
    replaced: Collection[int]

    @property
    def counts(self) -> Counts:
        def count(*outcomes: str) -> int:
            return sum(lot.records for lot in self.lots if lot.outcome in outcomes)

        return Counts(
            accepted=self.batch.accepted,
            duplicates=count(Outcome.DUPLICATE),
            suspended=count(Outcome.SUSPENDED, Outcome.REPEATED),
            excluded=count(Outcome.EXCLUDED),
        )

    def commit(self) -> None:
        batch = self.batch
        folders.folder_sync(batch.path)
        with transaction.atomic():
            if batch.file.pk is None:
                batch.file.save()
            batch.file.carriers.add(
                *Office.objects.filter(pk__in=self.offices).values_list("carrier", flat=True)
            )
            batch.save()
            totals_insert(batch, self.totals)
            SetAside.objects.filter(pk__in=self.replaced).delete()
            for lot in self.lots:
                lot.batch = batch
            SetAside.objects.bulk_create(self.lots, batch_size=500)


def batch_prepare(db: Engine, batch: Batch, replaced: Collection[int] = ()) -> Prepared:
    screened = screen(db, batch.path, batch.first_row, replaced)
    totals = daily_totals(db, folders.accepted(batch), screened.claims)
    calls = TOTALS.index("calls")
    batch.accepted = sum(total[calls] for total in totals)
    offices = {claim[0] for claim in screened.claims} | {
        lot.office_id for lot in screened.lots if lot.office_id
    }
    return Prepared(batch, offices, totals, screened.lots, replaced)


def totals_insert(batch: Batch, totals: Sequence[tuple]) -> None:
    # A large month has 100,000 of these, and making each a model would take longer than reading the calls.
    columns = ", ".join(map(connection.ops.quote_name, TOTALS))
    with connection.cursor() as cursor:
        cursor.executemany(
            f"INSERT INTO {DailyTotal._meta.db_table} (batch_id, {columns}) "
            f"VALUES ({batch.pk:d}{', %s' * len(TOTALS)})",
            totals,
        )
