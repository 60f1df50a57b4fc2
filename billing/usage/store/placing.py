"""Where a call's two ends lie: by area code or, more finely, by exchange. And which trunk group it took."""

from collections.abc import Mapping
from datetime import date
from threading import Lock
from weakref import WeakKeyDictionary

from billing.usage.rules.kinds import Mark
from billing.usage.rules.places import ABROAD
from billing.usage.store.bases import TotalsBasis
from billing.usage.store.engine import Engine, scalar, table
from billing.usage.store.exchanges import KnownExchanges
from carriers.accounts.models import Arrangement
from carriers.directory.fields import STATES

# In SQL a place is a number, and 0 is no known place.
STATE_NUMBERS = {state: at for at, state in enumerate([ABROAD, *STATES], 1)}
TOLL_FREE_PLACE = -1
ACCESS_CODE_PLACES = {"500": -2, "700": -3, "900": -4}

_CENTERS = 2**20  # There are fewer rate centers than this.
_making = Lock()  # Files in progress share one table of exchanges.
_statements: WeakKeyDictionary[KnownExchanges, str] = WeakKeyDictionary()


class FinerPlaces:
    """The SQL that exchanges and routes add. Without them it adds none.

    `days` numbers each basis and day, as the claims' column `hours` does. The database is read only in
    `__init__`, so that another thread can use the rest.
    """

    def __init__(self, days: Mapping[tuple[TotalsBasis, date], int], exchanges: KnownExchanges) -> None:
        self._days = days
        self._exchanges = exchanges
        self.trunk_groups = sorted({name for basis, _ in days for name in basis.trunk_groups})
        if exchanges.stamp and exchanges not in _statements:
            _statements[exchanges] = _exchanges_table(exchanges)
        self._table = f"exchanges_{id(exchanges)}_{abs(hash(exchanges.stamp))}"

    def set_up(self, db: Engine) -> None:
        if self.trunk_groups:
            numbers = {name: at for at, name in enumerate(self.trunk_groups, 1)}
            rows = [
                (at, name, numbers[name])
                for (basis, _), at in self._days.items()
                for name in basis.trunk_groups
            ]
            named = table({"hours": "INTEGER", "trunk": "VARCHAR", "trunk_number": "INTEGER"}, rows)
            db.execute(f"CREATE OR REPLACE TEMP TABLE trunk_groups AS FROM {named}")
        if not self._exchanges.stamp:
            return
        with _making:
            if not scalar(db, f"SELECT count(*) FROM duckdb_tables() WHERE table_name = '{self._table}'"):
                db.execute(f"CREATE TABLE {self._table} AS FROM {_statements[self._exchanges]}")
        centers = self._exchanges.rate_centers
        pairs = {
            ((at * _CENTERS + centers[one]) * _CENTERS + centers[other],)
            for (basis, _), at in self._days.items()
            for pair in basis.local_pairs
            for one, other in (pair, reversed(pair))
            if one in centers and other in centers
        }
        db.execute(
            f"CREATE OR REPLACE TEMP TABLE local_pairs AS FROM {table({'pair': 'BIGINT'}, list(pairs))}"
        )

    def placed(self, calls: str) -> str:
        """SQL for `calls` with `from_state`, `to_state` and `trunk_at`, and the marks that exchanges give."""
        placed = self._by_exchange(calls) if self._exchanges.stamp else _by_area_code(calls)
        if not self.trunk_groups:
            return f"(SELECT *, 0 AS trunk_at FROM {placed})"
        return f"""(
            SELECT *, coalesce(trunk_number, 0) AS trunk_at
            FROM {placed} LEFT JOIN trunk_groups USING (hours, trunk)
        )"""

    def _by_exchange(self, calls: str) -> str:
        def joined(end: str) -> str:
            return f"""LEFT JOIN {self._table} AS {end}_end
                ON {end}_end.exchange = {end}_number // 10000
                AND on_day BETWEEN {end}_end.first AND {end}_end.last"""

        def told(way: str) -> str:
            """SQL for whether the call's account tells local calls in that way."""
            numbers = [at for (basis, _), at in self._days.items() if basis.local_calls == way]
            return f"hours IN ({', '.join(map(str, numbers))})" if numbers else "false"

        pair = f"(hours::BIGINT * {_CENTERS} + from_end.center) * {_CENTERS} + to_end.center"
        return f"""(
            WITH numbered AS (
                SELECT *, start::DATE AS on_day,
                    CASE WHEN known(calling_lrn) > 0 THEN calling_lrn
                        WHEN charge_number IS NULL AND jip IS NULL OR known(calling) > 0 THEN calling
                        WHEN known(charge_number) > 0 THEN charge_number
                        WHEN known(jip * 10000) > 0 THEN jip * 10000 ELSE calling
                    END AS from_number,
                    CASE WHEN dialed_state <> {TOLL_FREE_PLACE} AND known(called_lrn) > 0 THEN called_lrn
                        ELSE called
                    END AS to_number
                FROM {calls}
            ),
            compared AS (
                SELECT numbered.*,
                    coalesce(from_end.place, state_of(from_number)) AS from_state,
                    coalesce(to_end.place, state_of(to_number)) AS to_state,
                    from_end.lata = to_end.lata AS is_intralata,
                    CASE WHEN {told(Arrangement.LocalCalls.MTA)} THEN from_end.mta = to_end.mta
                        WHEN {told(Arrangement.LocalCalls.AREA)} AND from_end.center + to_end.center > 0
                        THEN from_end.center = to_end.center OR {pair} IN (FROM local_pairs)
                    END AS is_local
                FROM numbered {joined("from")} {joined("to")}
            )
            SELECT * REPLACE (
                marks | if(is_intralata, {Mark.INTRALATA:d}, 0)
                    | CASE is_local WHEN true THEN {Mark.LOCAL:d} WHEN false THEN {Mark.TOLL:d} ELSE 0 END
                AS marks
            )
            FROM compared
        )"""


def _by_area_code(calls: str) -> str:
    return f"""(
        SELECT *,
            CASE WHEN calling_lrn IS NULL AND charge_number IS NULL AND jip IS NULL THEN state_of(calling)
                ELSE coalesce(known(calling_lrn), known(calling), known(charge_number), known(jip * 10000), 0)
            END AS from_state,
            CASE WHEN called_lrn IS NULL OR dialed_state = {TOLL_FREE_PLACE} THEN dialed_state
                ELSE coalesce(known(called_lrn), dialed_state)
            END AS to_state
        FROM {calls}
    )"""


def _exchanges_table(exchanges: KnownExchanges) -> str:
    rows = [
        (
            1000 * span.npa + span.nxx,
            span.first.isoformat(),
            span.last.isoformat(),
            STATE_NUMBERS[span.state],
            _lata_number(span.lata),
            span.mta,
            exchanges.rate_centers.get((span.state, span.rate_center)),
        )
        for span in exchanges.spans
    ]
    columns = {"exchange": "BIGINT", "first": "DATE", "last": "DATE", "place": "TINYINT"}
    return table(columns | dict.fromkeys(("lata", "mta", "center"), "INTEGER"), rows)


def _lata_number(lata: str) -> int | None:
    """The last two of five digits name a market area within the LATA."""
    return int(lata[:3]) if lata else None
