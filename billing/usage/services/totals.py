"""Keeping an account's daily totals true to what is known today."""

from collections.abc import Sequence

from django.db import transaction

from accesstariff.core.values.errors import Refusal
from billing.usage.models import Batch, SetAside
from billing.usage.readers.fields import OTHERS
from billing.usage.rules.codes import code_of
from billing.usage.selectors.ownership import is_outdated, ownerless_lots, strays_to_move, unchecked_batches
from billing.usage.selectors.totals import live_totals
from billing.usage.services.owners import calls_reassign, stray_totals
from billing.usage.store import folders
from billing.usage.store.bases import TotalsBasisCache
from billing.usage.store.committing import store_lock, totals_insert
from billing.usage.store.engine import Engine, engine
from billing.usage.store.owners import Owners
from billing.usage.store.splitting import CallPlacer
from carriers.accounts.models import Account


def totals_refresh(*, account: Account, bases: TotalsBasisCache | None = None) -> None:
    """Give the account the calls that are now its own, divided by today's off-peak hours and places.

    Refuses if calls that must move are lost from the store. A run over many accounts gives them all the
    same `bases`.
    """
    bases = bases or TotalsBasisCache()
    if why := calls_reassign(owners=bases.owners).stuck.get(account.pk):
        raise Refusal(why)
    if _stale_batches([account], bases):
        with store_lock():
            _divide_again(_stale_batches([account], TotalsBasisCache()))


def totals_are_current(*, accounts: Sequence[Account], bases: TotalsBasisCache) -> bool:
    """Move every call to its owner, and tell whether `totals_refresh` has nothing more to do for these."""
    stuck = calls_reassign(owners=bases.owners).stuck
    if any(account.pk in stuck for account in accounts):
        return False
    bases.read_accounts(account.pk for account in accounts)
    return not _stale_batches(accounts, bases)


def totals_suppose(*, account: Account) -> int:
    """Leave the account's totals as `totals_refresh` would, in a transaction that the caller rolls back.

    It takes no lock and stores no calls, so it cannot bring records out of suspense. It returns how many
    would come to the account. Totals change in place, so prices as of an earlier batch change too.
    """
    if not transaction.get_connection().in_atomic_block:
        raise RuntimeError("Supposed totals must be rolled back.")
    bases = TotalsBasisCache()
    owners = bases.owners
    if unchecked := list(unchecked_batches(owners).values_list("pk", flat=True)):
        for stray in strays_to_move(unchecked, owners):
            if stray.owner:
                stray_totals(stray).update(account=stray.owner)
            else:
                stray_totals(stray).delete()
        Batch.objects.filter(pk__in=unchecked).update(owners_digest=owners.digest)
    if stale := _stale_batches([account], bases):
        _divide_again(stale)
    lots = (lot for lot in ownerless_lots().select_related("batch") if is_outdated(lot, owners))
    return sum(_records_of(account, lot, owners) for lot in lots)


def _stale_batches(accounts: Sequence[Account], bases: TotalsBasisCache) -> set[int]:
    totals = live_totals().filter(account__in=accounts)
    rows = totals.values_list("account", "batch", "office", "day", "basis").distinct()
    return {
        batch
        for account_id, batch, office, day, basis in rows
        if basis != bases.of(account_id, office, day).checksum
    }


def _divide_again(batches: set[int]) -> None:
    with engine() as db:
        for batch in Batch.objects.filter(pk__in=batches):
            _batch_divide(db, batch)


def _batch_divide(db: Engine, batch: Batch) -> None:
    own = batch.totals.filter(moved_to=None)
    claims = own.values_list("office", "cic", "day", "account").distinct()
    totals = CallPlacer(claims).daily_totals(db, folders.accepted(batch))
    with transaction.atomic():
        own.delete()
        totals_insert(batch, totals)


def _records_of(account: Account, lot: SetAside, owners: Owners) -> int:
    """How many of a suspended lot's records are now the account's."""
    office = lot.office_id or owners.offices.get(lot.subject)
    if lot.office_id and lot.subject != OTHERS:
        by_cic = [(code_of(lot.subject), lot.records)]
    else:
        with engine() as db:
            records = folders.in_lots(lot.batch, [lot.lot])
            by_cic = db.execute(f"SELECT cic, count(*) FROM {records} GROUP BY cic").fetchall()
    return sum(count for cic, count in by_cic if owners.account(office, cic, lot.day) == account.pk)
