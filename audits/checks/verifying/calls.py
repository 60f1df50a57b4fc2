"""Bills are priced from daily totals. This adds up the stored calls again, to prove those totals."""

from collections.abc import Iterator
from typing import Any

from accesstariff.core.worklist import counted
from audits.checks.verifying.findings import Finding
from billing.usage.models import Batch
from billing.usage.store import folders
from billing.usage.store.engine import Engine, scalar
from billing.usage.store.splitting import BAND_COUNTS, PLACES, TOTALS, Division

Total = dict[str, Any]


def batch_findings(db: Engine, batch: Batch) -> Iterator[Finding]:
    import duckdb

    def finding(message: str, *, is_explained: bool = False) -> Finding:
        return Finding("calls", batch.file.name, message, batch.file.get_absolute_url(), None, is_explained)

    if not batch.file.original.exists():
        yield finding("The original file is missing from the home folder.")
    stored = _by_key(list(batch.totals.values_list(*TOTALS)))
    claims = batch.totals.values_list("office", "cic", "day", "account").distinct()
    try:
        calls = scalar(db, f"SELECT count(*) FROM {folders.accepted(batch)}")
        added = _by_key(Division(claims).daily_totals(db, folders.accepted(batch))) if stored else {}
    except duckdb.Error:
        yield finding(f"Its stored calls are missing or damaged, in calls/{batch.folder}.")
        return
    if batch.totals.filter(peak_calls=None).exists():  # stored before these were counted
        added = {key: total | dict.fromkeys(BAND_COUNTS) for key, total in added.items()}
    if calls != (counted_calls := sum(total["calls"] for total in stored.values())):
        yield finding(f"It has {counted(calls, 'accepted call')}, and its totals count {counted_calls:,}.")
    elif days := sorted({key[0] for key in stored | added if not _agree(stored.get(key), added.get(key))}):
        yield finding(f"Its totals differ from its calls on {counted(len(days), 'day')}, from {days[0]}.")
    elif stored != added:
        yield finding(
            "Off-peak hours or places have been corrected. The next bill run divides its calls again.",
            is_explained=True,
        )


def _by_key(rows: list[tuple]) -> dict[tuple, Total]:
    totals = [dict(zip(TOTALS, row, strict=True)) for row in rows]
    return {(str(t.pop("day")), t["account_id"], t["office_id"], t["cic"], t["marks"]): t for t in totals}


def _agree(stored: Total | None, added: Total | None) -> bool:
    if not (stored and added) or stored["basis"] == added["basis"]:
        return stored == added
    # Other hours or places divide the same calls and time in another way.
    return stored["calls"] == added["calls"] and sum(stored[p] - added[p] for p in PLACES) == 0
