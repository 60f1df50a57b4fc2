"""Dividing calls by place and off-peak hours, and adding them up by day."""

import zlib
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from functools import cache, cached_property

from accesstariff.core.errors import Missing
from billing.usage.kinds import Mark
from billing.usage.models import AreaCode
from billing.usage.offpeak import NEVER, Hours, off_peak_hours
from billing.usage.places import ABROAD, TOLL_FREE, built_in_area_codes
from billing.usage.store.engine import Engine, lookup
from carriers.accounts.models import Account
from carriers.directory.models import Office
from carriers.tariffs.book import RateBook
from carriers.tariffs.selectors import carrier_book, rate_book
from carriers.tariffs.terms.usage import OffPeakTerms

PLACES = ("intrastate", "interstate", "unknown")
TOTALS = (
    *("account_id", "office_id", "day", "cic", "marks", "basis", "calls", "calls_without_number"),
    *("without_number", *PLACES, *(f"off_peak_{place}" for place in PLACES)),
)
DAY_MS = 86_400_000
_TOLL_FREE = -1  # among the numbers of the states, where 0 is no known place

Claim = tuple[
    int, int, date, int
]  # an office's calls with a CIC on a day, and the account that pays for them


@dataclass(frozen=True, eq=False)
class Basis:
    """All that the split of an office's calls on one day depends on."""

    terms: OffPeakTerms | None
    zone: str
    state: str
    area_codes: int  # a checksum

    @cached_property
    def checksum(self) -> int:
        hours = self.terms and self.terms.model_dump(mode="json", exclude={"rates"})
        return zlib.crc32(repr((hours, self.zone, self.state, self.area_codes)).encode())


class Bases:
    """Today's knowledge of off-peak terms, offices and area codes."""

    def __init__(self, account_ids: Iterable[int]) -> None:
        self.area_codes = built_in_area_codes() | dict(AreaCode.objects.values_list("code", "place"))
        self._area_checksum = zlib.crc32(repr(sorted(self.area_codes.items())).encode())
        self._offices = {pk: rest for pk, *rest in Office.objects.values_list("pk", "time_zone", "state")}
        accounts = Account.objects.select_related("carrier", "tariff").prefetch_related("changes__tariff")
        self._accounts = accounts.in_bulk(set(account_ids))
        self._books: dict[tuple[int, int], RateBook] = {}
        self._shared = cache(Basis)  # so that equal bases are one object
        self._on = cache(self._find)

    def of(self, account_id: int, office_id: int, day: date) -> Basis:
        return self._on(account_id, day, *self._offices[office_id])

    def _find(self, account_id: int, day: date, zone: str, state: str) -> Basis:
        return self._shared(self._find_terms(account_id, day), zone, state, self._area_checksum)

    def _find_terms(self, account_id: int, day: date) -> OffPeakTerms | None:
        account = self._accounts[account_id]
        opened = account.start_date
        while account.changes.all() and (following := account.period_from(opened).end) <= day:
            opened = following
        tariff = account.arrangement_on(opened).tariff
        if (key := (tariff.pk, account.carrier_id)) not in self._books:
            try:
                self._books[key] = carrier_book(tariff, account.carrier)
            except Missing:  # The bill is held for it, and the split is checked again before pricing.
                self._books[key] = rate_book(tariff)
        return self._books[key].terms(OffPeakTerms, day)


def split_calls(db: Engine, calls: str, claims: Iterable[Claim]) -> str:
    """SQL for those of `calls` that are claimed, with `claim`, `place`, `off_peak` and their full `marks`."""
    _load_claims(db, list(claims))
    return f"""(
        WITH timed AS (SELECT *, epoch_ms(start) AS instant FROM {calls}),
        claimed AS (
            SELECT timed.*, claim, hours, state, a1, b1, a2, b2, change_at, ahead_by,
                (instant - midnight)::INTEGER AS clock, state_of(called) AS dialed_state
            FROM timed JOIN claims ON key = {_claim_key(f"instant // {DAY_MS}", "timed.")}
        ),
        placed AS (
            SELECT *,
                CASE WHEN clock < change_at THEN clock ELSE clock - ahead_by END AS t0,
                t0 + ms::INTEGER AS t1,
                CASE WHEN calling_lrn IS NULL AND charge_number IS NULL AND jip IS NULL THEN state_of(calling)
                    ELSE coalesce(
                        known(calling_lrn), known(calling), known(charge_number), known(jip * 10000), 0
                    )
                END AS from_state,
                CASE WHEN called_lrn IS NULL OR dialed_state = {_TOLL_FREE} THEN dialed_state
                    ELSE coalesce(known(called_lrn), dialed_state)
                END AS to_state
            FROM claimed
        )
        SELECT * REPLACE (
                CASE WHEN dialed_state = {_TOLL_FREE} AND marks & {Mark.TERMINATING:d} = 0
                    THEN marks | {Mark.TOLL_FREE:d} ELSE marks & {~Mark.VERTICAL:d}
                END AS marks
            ),
            CASE WHEN from_state = state AND to_state = state THEN 0
                WHEN from_state > 0 AND to_state > 0 THEN 1 ELSE 2
            END::TINYINT AS place,
            -- Nearly every call lies within one of its day's first two spans, or between them.
            CASE WHEN t0 >= b1 AND t1 <= a2 OR t1 <= a1 THEN 0
                WHEN t0 >= a1 AND t1 <= b1 OR t0 >= a2 AND t1 <= b2 THEN ms::INTEGER
                ELSE list_sum([
                    greatest(least(t1, span[2]) - greatest(t0, span[1]), 0)
                    FOR span IN getvariable('spans')[hours]
                ])::INTEGER
            END AS off_peak
        FROM placed
    )"""


def _load_claims(db: Engine, claims: list[Claim]) -> None:
    """Tell DuckDB each claim's state and off-peak hours, and the state of each area code, by number."""
    bases = Bases(account for *_, account in claims)
    states = {state: at for at, state in enumerate(sorted({ABROAD, *bases.area_codes.values()}), 1)}
    by_code = {code: states[state] for code, state in bases.area_codes.items()}
    by_code |= {-1: states[ABROAD], **dict.fromkeys(TOLL_FREE, _TOLL_FREE)}
    days: dict[tuple[Basis, date], int] = {}
    rows = [
        (at, office, cic, day, account, days.setdefault((bases.of(account, office, day), day), len(days) + 1))
        for at, (office, cic, day, account) in enumerate(claims)
    ]
    hours = [off_peak_hours(basis.terms, basis.zone, day) for basis, day in days]
    whole = "INTEGER"
    lookup(
        db,
        "claims",
        {"claim": whole, "office": whole, "cic": whole, "day": "DATE", "account": whole, "hours": whole},
        rows,
    )
    lookup(
        db,
        "hours",
        {"basis": "BIGINT", "state": "TINYINT"}
        | dict.fromkeys(("hours", "change_at", "ahead_by", "a1", "b1", "a2", "b2"), whole),
        (
            (basis.checksum, states.get(basis.state, 127), at, each.change_at, each.ahead_by, *_edges(each))
            for ((basis, _), at), each in zip(days.items(), hours, strict=True)
        ),
    )
    db.execute(f"""
        CREATE OR REPLACE TABLE claims AS
        SELECT *, epoch_ms(day) AS midnight, {_claim_key(f"midnight // {DAY_MS}")} AS key
        FROM claims JOIN hours USING (hours);
        SET VARIABLE spans = '{[list(map(list, each.spans)) for each in hours]}'::INTEGER[][][];
        SET VARIABLE states = '{[by_code.get(code, 0) for code in range(-1, 1001)]}'::TINYINT[];
        CREATE OR REPLACE MACRO state_of(number) AS getvariable('states')[
            CASE WHEN number < 0 THEN 1 WHEN number > 9999999999 THEN 2 ELSE number // 10000000 + 2 END
        ];
        CREATE OR REPLACE MACRO known(number) AS CASE WHEN state_of(number) > 0 THEN state_of(number) END
    """)


def daily_totals(db: Engine, calls: str, claims: Iterable[Claim]) -> list[tuple]:
    """Rows of TOTALS."""
    sums = [
        f"coalesce(sum({time}) FILTER (place = {at}), 0)::BIGINT"
        for time in ("ms", "off_peak")
        for at in range(len(PLACES))
    ]
    return db.execute(f"""
        WITH sums AS (
            SELECT claim, marks, place, calling BETWEEN 0 AND 1999999999 AS is_unnumbered,
                count(*) AS calls, sum(ms)::BIGINT AS ms, sum(off_peak)::BIGINT AS off_peak
            FROM {split_calls(db, calls, claims)} GROUP BY ALL
        )
        SELECT account, office, day::VARCHAR, cic, marks, basis, sum(calls)::BIGINT,
            coalesce(sum(calls) FILTER (is_unnumbered), 0)::BIGINT,
            coalesce(sum(ms) FILTER (is_unnumbered), 0)::BIGINT, {", ".join(sums)}
        FROM sums JOIN claims USING (claim)
        GROUP BY account, office, day, cic, marks, basis ORDER BY account, day
    """).fetchall()


def _claim_key(day_number: str, table: str = "") -> str:
    return f"({table}office::BIGINT * 100000 + ({day_number})) * 10000 + {table}cic"


def _edges(hours: Hours) -> list[int]:
    """Where the first two spans begin and end."""
    return [*(edge for span in hours.spans for edge in span), *[NEVER] * 4][:4]
