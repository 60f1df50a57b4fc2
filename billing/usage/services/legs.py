"""An answered leg that comes after an unanswered one of the same call has been accepted.

It is first suspended as a conflict. The caller holds the store's lock.
"""

from collections.abc import Iterable

from billing.usage.models import Batch, SetAside
from billing.usage.readers.fields import CONFLICT
from billing.usage.selectors.totals import office_totals
from billing.usage.services.rereading import by_batch, calls_move
from billing.usage.store import folders
from billing.usage.store.engine import Engine, same

_CALL = ("office", "start", "is_later", "call_id")  # what the legs of one call share


def legs_exclude(db: Engine, space: folders.Workspace, lots: Iterable[SetAside]) -> bool:
    """Exclude the accepted, unanswered legs of these lots' calls. Returns whether there were any."""
    conflicts = [lot for lot in lots if lot.cause == CONFLICT]
    if not conflicts:
        return False
    answered = " UNION ALL ".join(
        f"SELECT {', '.join(_CALL)} FROM {folders.in_lots(batch, [lot.lot for lot in own])} WHERE ms > 0"
        for batch, own in by_batch(conflicts).items()
    )
    totals = office_totals({lot.office_id for lot in conflicts if lot.office_id})
    totals = totals.filter(day__in={lot.day for lot in conflicts})
    has_moved = False
    for batch in Batch.objects.filter(pk__in=totals.values("batch")).select_related("file"):
        keys = list(totals.filter(batch=batch).values_list("office", "cic", "day").distinct())
        unanswered = folders.among(folders.accepted(batch, "ms = 0"), keys)
        legs = db.execute(f"""
            SELECT row, office, cic, start::DATE FROM {unanswered} AS leg
            SEMI JOIN ({answered}) AS call ON {same("leg", "call", _CALL)}
        """).fetchall()
        if legs:
            calls_move(db, space, batch, {leg[1:] for leg in legs}, legs=[leg[0] for leg in legs])
            has_moved = True
    return has_moved
