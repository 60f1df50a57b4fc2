"""Dividing calls by place and off-peak hours, and adding them up by day."""

import zlib
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from functools import cache

from accesstariff.core.errors import Missing
from billing.usage.kinds import Mark
from billing.usage.models import AreaCode
from billing.usage.offpeak import Hours, off_peak_hours
from billing.usage.places import TOLL_FREE, built_in_area_codes
from billing.usage.store.engine import Engine, literal, lookup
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
EPOCH = date(1970, 1, 1)

Claim = tuple[
    int, int, date, int
]  # an office's calls with a CIC on a day, and the account that pays for them


@dataclass(frozen=True)
class Basis:
    """All that the split of an office's calls on one day depends on."""

    terms: OffPeakTerms | None
    zone: str
    state: str
    area_codes: int  # a checksum

    @property
    def checksum(self) -> int:
        return _checksum(self)


@cache
def _checksum(basis: Basis) -> int:
    hours = basis.terms and basis.terms.model_dump(mode="json", exclude={"rates"})
    return zlib.crc32(repr((hours, basis.zone, basis.state, basis.area_codes)).encode())


class Bases:
    """Today's knowledge of off-peak terms, offices and area codes."""

    def __init__(self, account_ids: Iterable[int]) -> None:
        self.area_codes = built_in_area_codes() | dict(AreaCode.objects.values_list("code", "place"))
        self._area_checksum = zlib.crc32(repr(sorted(self.area_codes.items())).encode())
        self._offices = {pk: rest for pk, *rest in Office.objects.values_list("pk", "time_zone", "state")}
        accounts = Account.objects.select_related("carrier", "tariff").prefetch_related("changes__tariff")
        self._accounts = accounts.in_bulk(set(account_ids))
        self._books: dict[tuple[int, int], RateBook] = {}
        self._terms = cache(self._find_terms)

    def of(self, account_id: int, office_id: int, day: date) -> Basis:
        zone, state = self._offices[office_id]
        return Basis(self._terms(account_id, day), zone, state, self._area_checksum)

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
    claims = list(claims)
    bases = Bases(account for *_, account in claims)
    states = {state: at for at, state in enumerate(sorted(set(bases.area_codes.values())), 1)}
    state_by_code = [states.get(bases.area_codes.get(code, ""), 0) for code in range(1, 1000)]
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
        {"basis": "BIGINT"}
        | dict.fromkeys(("hours", "state", "change_at", "ahead_by", "a1", "b1", "a2", "b2", "a3"), whole),
        (
            (basis.checksum, at, states.get(basis.state, -1), each.change_at, each.ahead_by, *_edges(each))
            for ((basis, _), at), each in zip(days.items(), hours, strict=True)
        ),
    )
    db.execute(f"""
        CREATE OR REPLACE TABLE claims AS
        SELECT *, {_claim_key("day - DATE '1970-01-01'")} AS key FROM claims JOIN hours USING (hours);
        SET VARIABLE spans = {literal(str([list(map(list, each.spans)) for each in hours]))}::INTEGER[][][];
        SET VARIABLE states = {literal(str(state_by_code))}::TINYINT[];
        CREATE OR REPLACE MACRO state_of(number) AS
            CASE WHEN number < 0 THEN 127 ELSE nullif(getvariable('states')[number // 10000000], 0) END;
        CREATE OR REPLACE MACRO overlap(start, finish, a, b) AS
            greatest(least(finish, b) - greatest(start, a), 0);
    """)
    return f"""(
        WITH timed AS (SELECT *, epoch_ms(start) AS instant FROM {calls}),
        claimed AS (
            SELECT timed.*, claim, hours, state, a1, b1, a2, b2, a3, change_at, ahead_by,
                (instant % {DAY_MS})::INTEGER AS clock,
                called // 10000000 IN {TOLL_FREE} AS is_toll_free
            FROM timed JOIN claims ON key = {_claim_key(f"instant // {DAY_MS}", "timed.")}
        ),
        placed AS (
            SELECT *,
                clock - if(clock >= change_at, ahead_by, 0) AS t0,
                t0 + ms::INTEGER AS t1,
                coalesce(
                    state_of(calling_lrn), state_of(calling), state_of(charge_number), state_of(jip * 10000)
                ) AS from_state,
                CASE WHEN NOT is_toll_free
                    THEN coalesce(state_of(called_lrn), state_of(called)) END AS to_state
            FROM claimed
        )
        SELECT * REPLACE (
                if(is_toll_free AND marks & {Mark.TERMINATING:d} = 0,
                    marks | {Mark.TOLL_FREE:d}, marks & ~{Mark.VERTICAL:d}) AS marks
            ),
            CASE WHEN from_state IS NULL OR to_state IS NULL THEN 2
                WHEN from_state = state AND to_state = state THEN 0 ELSE 1 END::TINYINT AS place,
            CASE WHEN t1 <= a3 THEN overlap(t0, t1, a1, b1) + overlap(t0, t1, a2, b2)
                ELSE list_sum([overlap(t0, t1, span[1], span[2]) FOR span IN getvariable('spans')[hours]])
            END::INTEGER AS off_peak
        FROM placed
    )"""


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
                count(*) AS calls, sum(ms) AS ms, sum(off_peak) AS off_peak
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
    """Nearly every call ends before the third span begins, and so needs only the first two."""
    never = 2**31 - 1
    return [*(edge for span in hours.spans for edge in span), *[never] * 5][:5]
