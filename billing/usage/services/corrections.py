"""Putting imports right: retrying, writing off and backing out."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from django.db.models import QuerySet
from django.utils import timezone

from accesstariff.core.db.history import acting_as
from accesstariff.core.db.mending import Preview
from accesstariff.core.values.errors import Refusal
from billing.usage.models import CallFile, SetAside
from billing.usage.rules.totals import Counts
from billing.usage.selectors.totals import latest_batch
from billing.usage.services import withdrawing
from billing.usage.services.agreeing import calls_mend, calls_preview
from billing.usage.services.legs import legs_exclude
from billing.usage.services.rereading import batch_reread, lots_replace
from billing.usage.services.steps import Progress, check_carriers, quietly
from billing.usage.store import folders
from billing.usage.store.committing import store_lock
from billing.usage.store.engine import engine
from carriers.directory.models import User

Outcome = SetAside.Outcome


def lots_retry(*, lots: QuerySet[SetAside], user: User | None = None, progress: Progress = quietly) -> Counts:
    """Read these records again from their files, with today's offices, accounts and profiles.

    Refuses if a file's copy is lost, or its profile no longer finds the same rows.
    """
    counts = Counts()
    files = list(CallFile.objects.filter(pk__in=lots.values("batch__file")).order_by("pk"))
    for at, file in enumerate(files):
        progress(100 * at // len(files), f"Reading {file} again")
        with folders.workspace(file.name) as space, engine(space.scratch) as db, store_lock():
            # Someone else may have dealt with them while this waited for the lock.
            own = list(lots.filter(batch__file=file, batch__withdrawn_by=None).select_related("batch"))
            if own:
                batch = batch_reread(db, space, file, own)
                check_carriers(db, batch, user)
                legs_exclude(db, space, own)
                counts += lots_replace(db, batch, own)
    return counts


def lots_write_off(*, lots: QuerySet[SetAside], reason: str, user: User | None = None) -> int:
    """Give up on suspended records, and return their number. They stay on file, and can still be retried.

    Refuses without a reason.
    """
    if not reason.strip():
        raise Refusal("Say why these records are written off.")
    with store_lock():
        waiting = lots.filter(outcome=Outcome.SUSPENDED)
        records = sum(waiting.values_list("records", flat=True))
        waiting.update(
            outcome=Outcome.WRITTEN_OFF, reason=reason, written_off_by=user, written_off_at=timezone.now()
        )
    return records


def file_back_out(
    *, file: CallFile, reason: str, user: User | None = None, previewed: str | None = None
) -> int:
    """Withdraw a file's calls. Returns how many stay billed because another file holds them too.

    Refuses without a reason, or if the file is already backed out. `previewed` is the fingerprint of the
    preview that the user agreed to, if there was one.
    """
    if not reason.strip():
        raise Refusal(f"Say why {file} is backed out.")
    with store_lock(), _backing_out(file, reason) as (back_out, accounts), acting_as(user):
        kept, _ = calls_mend(back_out, accounts, user, previewed)
    file.refresh_from_db()
    return kept


def back_out_preview(*, file: CallFile, user: User | None = None) -> Preview:
    """What `file_back_out` would do to the bills. Nothing is kept."""
    with _backing_out(file, "A preview") as (back_out, accounts):
        return calls_preview(back_out, accounts, user)[1]


@contextmanager
def _backing_out(file: CallFile, reason: str) -> Iterator[tuple[Callable[[], int], set[int]]]:
    """The change, and the accounts that it reaches."""
    with folders.workspace(file.name) as space, engine(space.scratch) as db:
        withdrawing.check_standing(file)
        shadowed = withdrawing.shadowed_by([file])

        def back_out() -> int:
            before = latest_batch()
            withdrawing.file_withdraw(space, file, reason)
            kept = withdrawing.lots_screen_again(db, space, shadowed)
            withdrawing.legs_settle(db, space, before)
            return kept

        yield back_out, withdrawing.accounts_reached([file], shadowed)
