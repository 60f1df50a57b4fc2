"""The calls behind an invoice line, read from the call store."""

from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from billing.usage.kinds import Mark, call_kind
from billing.usage.models import Batch
from billing.usage.selectors import live_totals
from billing.usage.store import folders
from billing.usage.store.engine import Engine, engine, literal
from billing.usage.store.splitting import PLACES, split_calls
from billing.usage.totals import CallFilter
from carriers.directory.models import Office

CALL_COLUMNS = (
    *("Start", "Office", "Direction", "Calling", "Called", "Seconds", "Off-peak seconds", "Place"),
    *("Route", "CIC", "Call ID", "File", "Row"),
)
_BANDS = {"": "true", "peak": "(off_peak < ms OR ms = 0)", "off-peak": "off_peak > 0"}


class Window(NamedTuple):
    rows: list[tuple]
    out_of: int  # zero if the window lies past the last call


def calls_rows(filter: CallFilter) -> Iterator[tuple]:
    """Rows of CALL_COLUMNS, in order of start."""
    return (row for _, row in _counted_rows(filter, 0, None))


def calls_window(filter: CallFilter, offset: int, limit: int) -> Window:
    """Some of those rows and the count of all, from one pass over the store."""
    found = list(_counted_rows(filter, offset, limit))
    return Window([row for _, row in found], found[0][0] if found else 0)


def _counted_rows(filter: CallFilter, offset: int, limit: int | None) -> Iterator[tuple[int, tuple]]:
    offices = dict(Office.objects.values_list("pk", "clli"))
    with engine() as db:
        if not (calls := _calls(db, filter)):
            return
        db.execute(f"""
            SELECT count(*) OVER (), start, office, marks, calling, called, ms, off_peak, place, cic,
                call_id, file, row
            FROM {calls} ORDER BY start, batch, row LIMIT {literal(limit)} OFFSET {offset:d}
        """)
        while rows := db.fetchmany(10_000):
            for count, start, office, marks, calling, called, ms, off_peak, place, cic, *source in rows:
                kind = call_kind(marks)
                cells = (
                    *(start, offices[office], kind.direction, number_text(calling), number_text(called)),
                    *(exact_seconds(ms), exact_seconds(off_peak), PLACES[place], kind.route, f"{cic:04d}"),
                    *(source[0] or "", *source[1:]),
                )
                yield count, cells


def number_text(number: int | None) -> str:
    return "" if not number else f"011{-number}" if number < 0 else str(number)


def exact_seconds(milliseconds: int) -> Decimal:
    return Decimal(milliseconds) / 1000


def _calls(db: Engine, filter: CallFilter) -> str:
    """SQL for the calls, or "" if there are none. The daily totals say where to look."""
    totals = live_totals(filter.through_batch).filter(
        account=filter.account_id, day__gte=filter.start, day__lt=filter.end
    )
    if filter.office_ids:
        totals = totals.filter(office__in=filter.office_ids)
    found = totals.values_list("batch", "marks", "office", "cic", "day")
    wanted = [total for total in found if _is_wanted(filter, total[1])]
    if not wanted:
        return ""
    batches, marks, offices, cics, _ = (sorted(set(column)) for column in zip(*wanted, strict=True))
    where = f"""office IN {literal(offices)} AND cic IN {literal(cics)}
        AND start >= '{filter.start}' AND start < '{filter.end}'"""
    parts = (
        f"SELECT *, {batch.pk} AS batch, {literal(batch.file.name)} AS file "
        f"FROM {folders.accepted(batch, where)}"
        for batch in Batch.objects.filter(pk__in=batches).select_related("file")
    )
    claims = {(office, cic, day, filter.account_id) for _, _, office, cic, day in wanted}
    calls = split_calls(db, f"({' UNION ALL '.join(parts)})", claims)
    return f"(FROM {calls} WHERE marks IN {literal(marks)} AND {_BANDS[filter.band]})"


def _is_wanted(filter: CallFilter, marks: int) -> bool:
    if filter.only_basic if marks & Mark.VERTICAL else filter.only_vertical:
        return False
    return not filter.kinds or call_kind(marks) in filter.kinds
