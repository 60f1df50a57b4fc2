"""Giving calls to the account that owns them today.

Calls that change hands are copied to a new batch, and their old totals are kept and marked. So a bill that
saw them, or a price as of an earlier batch, still finds them where they were.
"""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from django.db import transaction
from django.db.models import QuerySet

from accesstariff.core.values.errors import Refusal
from accesstariff.core.values.words import counted
from billing.usage.models import Batch, DailyTotal, HeldOver, SetAside
from billing.usage.readers.fields import NO_OFFICE
from billing.usage.selectors.ownership import (
    Stray,
    is_outdated,
    ownerless_lots,
    strays_to_move,
    unchecked_batches,
)
from billing.usage.selectors.totals import suspended
from billing.usage.services.rereading import (
    batch_of_lots,
    batch_reread,
    lots_replace,
    move_commit,
    move_prepare,
)
from billing.usage.services.steps import check_carriers
from billing.usage.store import folders
from billing.usage.store.committing import store_lock
from billing.usage.store.engine import Engine, engine
from billing.usage.store.owners import Owners


@dataclass
class Reassigned:
    moved: int = 0  # from one account to another
    suspended: int = 0
    released: int = 0  # from suspense to an account
    stuck: dict[int, str] = field(default_factory=dict)  # why an account's calls are not right, by its id

    def __str__(self) -> str:
        counts = {
            "went to another account": self.moved,
            "went to suspense": self.suspended,
            "left suspense": self.released,
        }
        sentences = [f"{counted(count, 'call')} {fate}." for fate, count in counts.items() if count]
        return " ".join(sentences) or "No call changed hands."


@dataclass
class _Misplaced:
    """What one batch has that belongs elsewhere."""

    strays: list[Stray] = field(default_factory=list)
    lots: list[SetAside] = field(default_factory=list)


def calls_reassign(*, owners: Owners | None = None) -> Reassigned:
    """Move every call to its owner, or to suspense if it has none. Call it outside any transaction.

    It costs one query, and takes no lock, unless an office, an account's days or a CIC has changed.
    """
    done = Reassigned()
    if not unchecked_batches(owners or Owners()).exists():
        return done
    if not _survey(Owners()):
        return done
    with folders.workspace("Moving calls") as space, engine(space.scratch) as db, store_lock():
        owners = Owners()  # Another run may have done the work while this waited for the lock.
        misplaced = _survey(owners)
        # Of two versions of a call the earlier file's is accepted, as it would have been at the time.
        for batch in Batch.objects.filter(pk__in=misplaced).select_related("file").order_by("file", "pk"):
            _put_right(db, space, batch, misplaced[batch.pk], owners, done)
    return done


def held_over_release(*, held: QuerySet[HeldOver]) -> Reassigned:
    """Move the calls that release 0.2 left with the wrong account. The next bills adjust for them."""
    held.delete()
    return calls_reassign()


def stray_totals(stray: Stray) -> QuerySet[DailyTotal]:
    """The daily totals that count the stray calls."""
    return DailyTotal.objects.filter(
        account=stray.holder, day=stray.day, batch=stray.batch, office=stray.office, cic=stray.cic
    )


def _survey(owners: Owners) -> dict[int, _Misplaced]:
    """What is misplaced, by the id of its batch. The other batches are marked as checked."""
    unchecked = list(unchecked_batches(owners).values_list("pk", flat=True))
    misplaced: dict[int, _Misplaced] = defaultdict(_Misplaced)
    for stray in strays_to_move(unchecked, owners):
        misplaced[stray.batch].strays.append(stray)
    for lot in ownerless_lots().filter(batch__in=unchecked).select_related("batch"):
        if is_outdated(lot, owners):
            misplaced[lot.batch_id].lots.append(lot)
    Batch.objects.filter(pk__in=set(unchecked) - misplaced.keys()).update(owners_digest=owners.digest)
    return misplaced


def _put_right(
    db: Engine, space: folders.Workspace, batch: Batch, own: _Misplaced, owners: Owners, done: Reassigned
) -> None:
    import duckdb

    try:
        if own.strays:
            _strays_move(db, space, batch, own.strays, owners)
            done.moved += sum(stray.calls for stray in own.strays if stray.owner)
            done.suspended += sum(stray.calls for stray in own.strays if not stray.owner)
        done.released += _lots_release(db, space, batch, own.lots, owners)
    except duckdb.IOException:  # One lost file must not stop the bills of accounts that it does not touch.
        why = f"{batch.file}: Its calls cannot go to their account. Restore calls/{batch.folder}."
        for stray in own.strays:
            done.stuck[stray.holder] = why
            if stray.owner:
                done.stuck[stray.owner] = why
    else:
        Batch.objects.filter(pk=batch.pk).update(owners_digest=owners.digest)


def _strays_move(
    db: Engine, space: folders.Workspace, source: Batch, strays: Sequence[Stray], owners: Owners
) -> None:
    keys = {(stray.office, stray.cic, stray.day) for stray in strays}
    prepared = move_prepare(db, space, source, keys, owners)
    with transaction.atomic():
        move_commit(prepared, source, keys)
        # A lot does not keep its CIC, so it can no longer be said whose these are.
        for holder, office, day in {(stray.holder, stray.office, stray.day) for stray in strays}:
            suspended().filter(account=holder, office=office, day=day).update(account=None)


def _lots_release(
    db: Engine, space: folders.Workspace, source: Batch, lots: Sequence[SetAside], owners: Owners
) -> int:
    """Returns how many of their records are accepted."""
    accepted = 0
    if known := [lot for lot in lots if lot.cause != NO_OFFICE]:
        accepted += lots_replace(db, batch_of_lots(db, space, source, known), known, owners).accepted
    # Without its office's time zone a start could not be read, so these come from the file itself.
    if unread := [lot for lot in lots if lot.cause == NO_OFFICE]:
        with suppress(Refusal):  # They stay in suspense, where Retry says why.
            batch = batch_reread(db, space, source.file, unread)
            check_carriers(db, batch, None)
            accepted += lots_replace(db, batch, unread, owners).accepted
    return accepted
