"""Bills are priced from daily totals. This adds up the stored calls again, to prove those totals."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from django.db.models import QuerySet

from accesstariff.core.links import link
from accesstariff.core.values.words import counted
from audits.checks.models.findings import Finding
from billing.usage.models import Batch, CallFile
from billing.usage.selectors import live_totals
from billing.usage.selectors.ownership import Stray, misplaced, strays, unchecked_batches
from billing.usage.selectors.readings import wrong_conversions
from billing.usage.store import folders
from billing.usage.store.copies import standing_twice
from billing.usage.store.engine import Engine, scalar
from billing.usage.store.owners import Owners
from billing.usage.store.splitting import BAND_COUNTS, PLACES, TOTALS, CallPlacer
from carriers.accounts.models import Account

Total = dict[str, Any]

WILL_MOVE = "The next bill run moves them."
HELD_OVER = "They were billed before the upgrade. Move them under Suspended records."
NO_CAUSE = "No change to an office, an account or a CIC explains it."


def batch_findings(db: Engine, batch: Batch) -> Iterator[Finding]:
    import duckdb

    def finding(message: str, *, is_explained: bool = False) -> Finding:
        return Finding("calls", batch.file.name, message, batch.file.get_absolute_url(), None, is_explained)

    if not batch.file.original.exists():
        yield finding("The original file is missing from the home folder.")
    totals = batch.totals.filter(moved_to=None)
    stored = _by_key(list(totals.values_list(*TOTALS)))
    claims = totals.values_list("office", "cic", "day", "account").distinct()
    try:
        calls = scalar(db, f"SELECT count(*) FROM {folders.accepted(batch)}")
        added = _by_key(CallPlacer(claims).daily_totals(db, folders.accepted(batch))) if stored else {}
    except duckdb.Error:
        yield finding(f"Its stored calls are missing or damaged, in calls/{batch.folder}.")
        return
    if totals.filter(peak_calls=None).exists():  # stored before these were counted
        added = {key: total | dict.fromkeys(BAND_COUNTS) for key, total in added.items()}
    if totals.filter(answered_calls=None).exists():
        added = {key: total | {"answered_calls": None} for key, total in added.items()}
    counted_calls = sum(batch.totals.values_list("calls", flat=True))
    before = _by_claim(stored)
    now = _by_claim(added)
    days = sorted({key[0] for key in before | now if not _agree(before.get(key, []), now.get(key, []))})
    if calls != counted_calls:
        yield finding(f"It has {counted(calls, 'accepted call')}, and its totals count {counted_calls:,}.")
    elif days:
        yield finding(f"Its totals differ from its calls on {counted(len(days), 'day')}, from {days[0]}.")
    elif stored != added:
        yield finding(
            "Off-peak hours or places have been corrected. The next bill run divides its calls again.",
            is_explained=True,
        )


def reading_findings(db: Engine, files: QuerySet[CallFile]) -> Iterator[Finding]:
    """Files that are imported twice, and those that were read in a time zone since corrected."""
    import duckdb

    with suppress(duckdb.IOException):  # `batch_findings` reports stored calls that are lost.
        for earlier, later, calls in standing_twice(db, files):
            message = (
                f"It was also imported on {earlier.imported_on} as {earlier}, and read differently, so both "
                f"bill the same {counted(calls, 'call')}. Back out the wrong one, or read either again."
            )
            yield Finding("calls", later.name, message, later.get_absolute_url())
    misread = {str(each): each.batch.file for each in wrong_conversions().filter(batch__file__in=files)}
    for message, file in misread.items():
        yield Finding("calls", file.name, f"{message} Read it again.", file.get_absolute_url())


def owner_findings(accounts: QuerySet[Account]) -> Iterator[Finding]:
    """Calls that one of these accounts holds and does not own."""
    owners = Owners()
    unchecked = set(unchecked_batches(owners).values_list("pk", flat=True))
    by_outlook: dict[str, list[Stray]] = defaultdict(list)
    for stray in strays(live_totals().filter(account__in=accounts), owners):
        if stray.is_held_over:
            by_outlook[HELD_OVER].append(stray)
        else:
            by_outlook[WILL_MOVE if stray.batch in unchecked else NO_CAUSE].append(stray)
    for outlook, own in by_outlook.items():
        for each in misplaced(own):
            owner = each.owner.number if each.owner else "no account"
            message = (
                f"It holds {counted(each.calls, 'call')} of {owner}, with {_code_in_words(each.cic)}, "
                f"from {each.first_day} to {each.last_day}. {outlook}"
            )
            where = link("usage_setaside_causes") if outlook == HELD_OVER else each.holder.get_absolute_url()
            yield Finding("calls", each.holder.number, message, where, is_explained=outlook == WILL_MOVE)


def _by_key(rows: list[tuple]) -> dict[tuple, Total]:
    """Daily totals by their day, account, office, CIC, marks and trunk group."""
    found = {}
    for row in rows:
        total = dict(zip(TOTALS, row, strict=True))
        day = str(total.pop("day"))
        found[
            day, total["account_id"], total["office_id"], total["cic"], total["marks"], total["trunk_group"]
        ] = total
    return found


def _by_claim(totals: dict[tuple, Total]) -> dict[tuple, list[Total]]:
    """By day, account, office and CIC."""
    found: dict[tuple, list[Total]] = {}
    for key in sorted(totals):
        found.setdefault(key[:4], []).append(totals[key])
    return found


def _agree(stored: list[Total], added: list[Total]) -> bool:
    if not stored or not added:
        return False
    if stored[0]["basis"] == added[0]["basis"]:
        return stored == added
    # Other hours, places or routes divide the same calls and time in another way.
    return _calls_and_time(stored) == _calls_and_time(added)


def _calls_and_time(totals: list[Total]) -> tuple[int, int]:
    return sum(total["calls"] for total in totals), sum(total[place] for total in totals for place in PLACES)


def _code_in_words(code: str) -> str:
    return f"CIC {code}" if code.isdigit() else f"the code {code}"
