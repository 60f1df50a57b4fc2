"""Taking files' calls off the bills. The caller holds the store's lock, or rolls its transaction back."""

from collections.abc import Collection
from datetime import date

from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from accesstariff.core.values.errors import Refusal
from billing.usage.models import Batch, CallFile, SetAside
from billing.usage.readers.fields import CONFLICT, UNANSWERED_LEG
from billing.usage.selectors.totals import live_totals, set_aside
from billing.usage.services.legs import legs_exclude
from billing.usage.services.rereading import batch_of_lots, by_batch
from billing.usage.store import folders
from billing.usage.store.committing import batch_prepare
from billing.usage.store.engine import Engine

Outcome = SetAside.Outcome

# Lots that were set aside only because of another record.
REPEATS = (
    Q(outcome__in=[Outcome.DUPLICATE, Outcome.REPEATED])
    | Q(outcome=Outcome.SUSPENDED, cause=CONFLICT)
    | Q(outcome=Outcome.EXCLUDED, cause=UNANSWERED_LEG)
)


def check_standing(file: CallFile) -> None:
    """Refuses a file that is already backed out or replaced."""
    file.refresh_from_db()
    if file.backed_out_at:
        raise Refusal(f"{file} is already {file.status}.")


def file_withdraw(space: folders.Workspace, file: CallFile, reason: str) -> None:
    """Mark the file as backed out. The given instance is not changed, since this may be rolled back."""
    stored = CallFile.objects.get(pk=file.pk)
    stored.backed_out_at = timezone.now()
    stored.reason = reason
    stored.save()
    withdrawal = Batch.objects.create(file=stored, folder=space.new_folder(), first_row=0)
    stored.batches.update(withdrawn_by=withdrawal)


def days_of(files: Collection[CallFile]) -> set[date | None]:
    """The days that the files have records for. None stands for records whose start is unreadable."""
    days: set[date | None] = set()
    for rows in (live_totals(), set_aside()):
        days.update(rows.filter(batch__file__in=files).values_list("day", flat=True).distinct())
    return days


def shadowed_by(files: Collection[CallFile]) -> list[SetAside]:
    """Other files' records that may have been set aside only because these files held the same."""
    days = days_of(files)
    lots = set_aside().filter(REPEATS).exclude(batch__file__in=files).select_related("batch__file")
    return [lot for lot in lots.order_by("batch") if lot.day in days]


def lots_screen_again(db: Engine, space: folders.Workspace, lots: list[SetAside]) -> int:
    """Check the lots for duplicates again. Returns how many of their records are now accepted."""
    accepted = 0
    for earlier, own in by_batch(lots).items():
        batch = batch_of_lots(db, space, earlier, own)
        batch_prepare(db, batch, {lot.pk for lot in own}).commit()
        accepted += batch.accepted
    return accepted


def conflicts_on(days: Collection[date | None]) -> list[SetAside]:
    """The lots of these days that wait because another version of their calls is accepted."""
    waiting = set_aside().filter(cause=CONFLICT, day__in=days).exclude(outcome=Outcome.WRITTEN_OFF)
    return list(waiting.select_related("batch__file").order_by("batch"))


def legs_settle(db: Engine, space: folders.Workspace, after_batch: int) -> bool:
    """Accept the answered legs that later batches have suspended. Returns whether there were any."""
    days = set(set_aside().filter(batch__gt=after_batch, cause=CONFLICT).values_list("day", flat=True))
    if not days:
        return False
    has_moved = False
    with transaction.atomic():
        # Another unanswered leg may take the place of the one that goes, so this can take several turns.
        while legs_exclude(db, space, conflicts := conflicts_on(days)):
            lots_screen_again(db, space, conflicts)
            has_moved = True
    return has_moved


def accounts_reached(files: Collection[CallFile], shadowed: list[SetAside]) -> set[int]:
    """The ids of the accounts whose bills may change when the files are backed out."""
    held = live_totals().filter(batch__file__in=files).values_list("account", flat=True).distinct()
    return {*held, *(lot.account_id for lot in shadowed if lot.account_id)}
