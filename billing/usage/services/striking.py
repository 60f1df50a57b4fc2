"""Setting one accepted call aside, and bringing it back."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from django.utils import timezone

from accesstariff.core.db.history import acting_as
from accesstariff.core.db.mending import Preview
from accesstariff.core.values.errors import Refusal
from billing.usage.models import CallFile, StruckCall
from billing.usage.readers.fields import STRUCK
from billing.usage.selectors.finding import accepted_call
from billing.usage.selectors.totals import set_aside
from billing.usage.services.agreeing import calls_mend, calls_preview
from billing.usage.services.rereading import calls_move
from billing.usage.services.withdrawing import conflicts_on, lots_screen_again
from billing.usage.store import folders
from billing.usage.store.committing import store_lock
from billing.usage.store.engine import engine
from billing.usage.store.owners import Owners
from carriers.directory.models import User


class _Plan(NamedTuple):
    change: Callable[[], int]
    accounts: set[int]  # those that it reaches


def call_set_aside(
    *, file: CallFile, row: int, reason: str, user: User | None = None, previewed: str | None = None
) -> int:
    """Take the call in that row off the bills. Returns how many other versions of it are accepted instead.

    Refuses without a reason, or if the row is no accepted call. `previewed` is the fingerprint of the
    preview that the user agreed to, if there was one.
    """
    if not reason.strip():
        raise Refusal("Say why the call is set aside.")
    with store_lock(), _striking(file, row, reason) as plan, acting_as(user):
        return calls_mend(*plan, user, previewed)[0]


def set_aside_preview(*, file: CallFile, row: int, user: User | None = None) -> Preview:
    """What `call_set_aside` would do to the bills. Nothing is kept."""
    with _striking(file, row, "A preview") as plan:
        return calls_preview(*plan, user)[1]


def call_bring_back(
    *, call: StruckCall, reason: str, user: User | None = None, previewed: str | None = None
) -> bool:
    """Undo `call_set_aside`. Returns whether the call is accepted: its file may be backed out by now.

    Refuses without a reason, or if the call is back already.
    """
    if not reason.strip():
        raise Refusal("Say why the call is brought back.")
    with store_lock(), _bringing_back(call, reason) as plan, acting_as(user):
        accepted, _ = calls_mend(*plan, user, previewed)
    call.refresh_from_db()
    return bool(accepted)


def bring_back_preview(*, call: StruckCall, user: User | None = None) -> Preview:
    """What `call_bring_back` would do to the bills. Nothing is kept."""
    with _bringing_back(call, "A preview") as plan:
        return calls_preview(*plan, user)[1]


@contextmanager
def _striking(file: CallFile, row: int, reason: str) -> Iterator[_Plan]:
    call = accepted_call(file, row)
    office = call.record["office"]
    rivals = [lot for lot in conflicts_on([call.day]) if lot.office_id == office]
    with folders.workspace(file.name) as space, engine(space.scratch) as db:

        def strike() -> int:
            struck = StruckCall(file=file, row=row, account_id=call.account_id, reason=reason)
            struck.describe(call.record)
            struck.save()
            calls_move(db, space, call.batch, [call.key])
            return lots_screen_again(db, space, rivals)

        reached = [call.account_id, Owners().account(*call.key), *(lot.account_id for lot in rivals)]
        yield _Plan(strike, set(filter(None, reached)))


@contextmanager
def _bringing_back(call: StruckCall, reason: str) -> Iterator[_Plan]:
    stored = StruckCall.objects.get(
        pk=call.pk
    )  # The given one must not change, since this may be rolled back.
    if stored.brought_back_at:
        raise Refusal("This call has been brought back already.")
    lots = set_aside().filter(cause=STRUCK, office=call.office_id, day=call.day)
    with folders.workspace(str(call)) as space, engine(space.scratch) as db:

        def bring_back() -> int:
            stored.brought_back_at = timezone.now()
            stored.reason_back = reason
            stored.save()
            return lots_screen_again(db, space, list(lots.select_related("batch__file").order_by("batch")))

        owner = Owners().account(call.office_id, call.record["cic"], call.day)
        yield _Plan(bring_back, {owner} if owner else set())
