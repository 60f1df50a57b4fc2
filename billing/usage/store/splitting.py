"""Dividing calls by place and off-peak hours, and adding them up by day."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import NamedTuple

from billing.usage.rules.codes import CODES
from billing.usage.rules.kinds import ACCESS_CODE_MARKS, MARK_BITS, Mark
from billing.usage.rules.offpeak import NEVER, Hours, off_peak_hours
from billing.usage.rules.places import ABROAD, TOLL_FREE
from billing.usage.store.bases import TotalsBasis, TotalsBasisCache
from billing.usage.store.engine import Engine, literal, table
from billing.usage.store.placing import ACCESS_CODE_PLACES, STATE_NUMBERS, TOLL_FREE_PLACE, FinerPlaces

PLACES = ("intrastate", "interstate", "unknown")
BAND_COUNTS = ("peak_calls", "off_peak_calls")
TOTALS = (
    *("account_id", "office_id", "day", "cic", "trunk_group", "marks", "basis"),
    *("calls", *BAND_COUNTS, "answered_calls"),
    *("calls_without_number", "without_number", *PLACES, *(f"off_peak_{place}" for place in PLACES)),
)
IN_BAND = {"": "true", "peak": "(off_peak < ms OR ms = 0)", "off-peak": "off_peak > 0", "answered": "ms > 0"}
DAY_MS = 86_400_000
_ALL_BUT_VERTICAL = 2**MARK_BITS - 1 - Mark.VERTICAL.value
_ACCESS_CODES = " ".join(
    f"WHEN {place} THEN {ACCESS_CODE_MARKS[code]:d}" for code, place in ACCESS_CODE_PLACES.items()
)
_EDGES = ("a1", "b1", "a2", "b2", "a3")  # where a day's first spans of off-peak time begin and end

# An office's calls with a CIC on a day, and the account that pays for them.
Claim = tuple[int, int, date, int]


class _Bits(NamedTuple):
    """Where one value lies in a BIGINT that holds several."""

    first: int
    width: int

    def followed_by(self, width: int) -> "_Bits":
        return _Bits(self.first + self.width, width)

    def pack(self, value: str) -> str:
        return f"({value})::BIGINT * {2**self.first}"

    def unpack(self, packed: str) -> str:
        return f"{packed} // {2**self.first} % {2**self.width}"


# Grouping costs by the column, so the values that calls are grouped by share one number, `key`.
_LACKS_NUMBER = _Bits(first=0, width=1)
_UNANSWERED = _LACKS_NUMBER.followed_by(1)
_PLACE = _UNANSWERED.followed_by(2)
_MARKS = _PLACE.followed_by(MARK_BITS)
_TRUNK_GROUP = _MARKS.followed_by(16)
_CLAIM = _TRUNK_GROUP.followed_by(28)

# The counts of the two bands share another, `bands`. No file has 2**31 calls. Neither number is stored.
_PEAK_CALLS = _Bits(first=0, width=31)
_OFF_PEAK_CALLS = _PEAK_CALLS.followed_by(31)


class CallPlacer:
    """Gives calls their account, jurisdiction and off-peak time.

    It reads the database only in `__init__`, so that another thread can use it.
    """

    def __init__(self, claims: Iterable[Claim], bases: TotalsBasisCache | None = None) -> None:
        bases = bases or TotalsBasisCache()
        claims = list(claims)
        bases.read_accounts(account for *_, account in claims)
        days: dict[tuple[TotalsBasis, date], int] = {}  # Claims that are alike share a number, `hours`.
        claim_rows = [
            (at, office, cic, account, days.setdefault((bases.of(account, office, day), day), len(days) + 1))
            for at, (office, cic, day, account) in enumerate(claims)
        ]
        self._finer = FinerPlaces(days, bases.exchanges)
        self._setup = _setup(claim_rows, days, bases.area_codes)

    def calls(self, db: Engine, calls: str) -> str:
        """SQL for the claimed `calls`, with `claim`, `place`, `off_peak`, `trunk_at` and full `marks`."""
        db.execute(self._setup)
        self._finer.set_up(db)
        return _divided(calls, self._finer)

    def trunk_number(self, trunk_group: str) -> int:
        """Its `trunk_at`, which is 0 if no route names it."""
        named = self._finer.trunk_groups
        return named.index(trunk_group) + 1 if trunk_group in named else 0

    def daily_totals(self, db: Engine, calls: str) -> list[tuple]:
        """Rows of TOTALS."""
        return db.execute(_totalled(self.calls(db, calls), self._finer)).fetchall()


def _divided(calls: str, finer: FinerPlaces) -> str:
    return f"""(
        WITH timed AS (SELECT * REPLACE (ms::INTEGER AS ms), epoch_us(start) // 1000 AS instant FROM {calls}),
        claimed AS (
            SELECT timed.*, claim, hours, state, {", ".join(_EDGES)}, change_at, ahead_by,
                (instant - midnight)::INTEGER AS clock
            FROM timed JOIN claims ON key = {_claim_key(f"instant // {DAY_MS}", "timed.")}
        ),
        dialed AS (
            SELECT *, state_of(called) AS dialed_state,
                CASE WHEN clock < change_at AND is_later IS NULL THEN clock ELSE clock - ahead_by END AS t0
            -- As a constant, the long list would be planned again at each mention.
            FROM claimed, (SELECT getvariable('states') AS states)
        ),
        placed AS (SELECT *, t0 + ms AS t1 FROM {finer.placed("dialed")})
        SELECT * REPLACE (
                CASE WHEN dialed_state >= 0 OR marks & {Mark.TERMINATING:d} > 0
                        THEN marks & {_ALL_BUT_VERTICAL}
                    WHEN dialed_state = {TOLL_FREE_PLACE} THEN marks | {Mark.TOLL_FREE:d}
                    ELSE marks & {_ALL_BUT_VERTICAL} | CASE dialed_state {_ACCESS_CODES} ELSE 0 END
                END AS marks
            ),
            CASE WHEN from_state = state AND to_state = state THEN 0
                WHEN from_state > 0 AND to_state > 0 THEN 1 ELSE 2
            END::TINYINT AS place,
            -- Few calls cross the edge of a span, and hardly any last into a third.
            CASE WHEN t0 >= b1 AND t1 <= a2 THEN 0
                WHEN t0 >= a1 AND t1 <= b1 OR t0 >= a2 AND t1 <= b2 THEN ms
                WHEN t1 <= a3 THEN {_overlap("a1", "b1")} + {_overlap("a2", "b2")}
                ELSE list_sum([
                    {_overlap("span[1]", "span[2]")} FOR span IN getvariable('spans')[hours]
                ])::INTEGER
            END AS off_peak
        FROM placed
    )"""


def _overlap(begins: str, ends: str) -> str:
    return f"greatest(least(t1, {ends}) - greatest(t0, {begins}), 0)"


def _setup(
    claim_rows: Sequence[Sequence[int]], days: dict[tuple[TotalsBasis, date], int], area_codes: dict[int, str]
) -> str:
    """SQL that tells each claim's state and off-peak hours, and the state of each area code, by number."""
    by_code = {int(code): place for code, place in ACCESS_CODE_PLACES.items()}
    by_code |= {code: STATE_NUMBERS[state] for code, state in area_codes.items()}
    by_code |= {-1: STATE_NUMBERS[ABROAD], **dict.fromkeys(TOLL_FREE, TOLL_FREE_PLACE)}
    hours = [off_peak_hours(basis.terms, basis.zone, day) for basis, day in days]
    day_rows = [
        (day, basis.checksum, STATE_NUMBERS[basis.state], at, each.change_at, each.ahead_by, *_edges(each))
        for ((basis, day), at), each in zip(days.items(), hours, strict=True)
    ]
    claim_columns = dict.fromkeys(("claim", "office", "cic", "account", "hours"), "INTEGER")
    day_columns = {"day": "DATE", "basis": "BIGINT", "state": "TINYINT"}
    day_columns |= dict.fromkeys(("hours", "change_at", "ahead_by", *_EDGES), "INTEGER")
    return f"""
        CREATE OR REPLACE TEMP TABLE claims AS
        SELECT *, epoch_ms(day) AS midnight, {_claim_key(f"midnight // {DAY_MS}")} AS key
        FROM {table(claim_columns, claim_rows)} JOIN {table(day_columns, day_rows)} USING (hours);
        SET VARIABLE spans = '{[list(map(list, each.spans)) for each in hours]}'::INTEGER[][][];
        SET VARIABLE states = '{[by_code.get(code, 0) for code in range(-1, 1001)]}'::TINYINT[];
        CREATE OR REPLACE TEMP MACRO state_of(number) AS states[
            CASE WHEN number < 0 THEN 1 WHEN number > 9999999999 THEN 2 ELSE number // 10000000 + 2 END
        ];
        CREATE OR REPLACE TEMP MACRO known(number) AS CASE WHEN state_of(number) > 0 THEN state_of(number) END
    """


def _totalled(divided: str, finer: FinerPlaces) -> str:
    sums = [
        f"coalesce(sum({time}) FILTER (place = {at}), 0)::BIGINT"
        for time in ("ms", "off_peak")
        for at in range(len(PLACES))
    ]
    lacks_number = "calling BETWEEN 0 AND 1999999999"  # no area code begins with 0 or 1
    key = [_CLAIM.pack("claim"), _MARKS.pack("marks"), _PLACE.pack("place"), _LACKS_NUMBER.pack(lacks_number)]
    key.append(_UNANSWERED.pack("ms = 0"))
    if finer.trunk_groups:
        key.append(_TRUNK_GROUP.pack("trunk_at"))
    bands = [_PEAK_CALLS.pack(IN_BAND["peak"]), _OFF_PEAK_CALLS.pack(IN_BAND["off-peak"])]
    return f"""
        WITH packed AS (
            SELECT {" + ".join(key)} AS key,
                count(*) AS calls, sum(ms)::BIGINT AS ms, sum(off_peak)::BIGINT AS off_peak,
                sum({" + ".join(bands)})::BIGINT AS bands
            FROM {divided} GROUP BY 1
        ),
        sums AS (
            SELECT * EXCLUDE (key),
                {_CLAIM.unpack("key")} AS claim,
                {_MARKS.unpack("key")} AS marks,
                {_PLACE.unpack("key")} AS place,
                {_LACKS_NUMBER.unpack("key")} = 1 AS is_unnumbered,
                {_UNANSWERED.unpack("key")} = 0 AS is_answered,
                {_TRUNK_GROUP.unpack("key")} AS trunk_at,
                {_PEAK_CALLS.unpack("bands")} AS peak_calls,
                {_OFF_PEAK_CALLS.unpack("bands")} AS off_peak_calls
            FROM packed
        )
        SELECT account, office, day::VARCHAR, cic, {literal(["", *finer.trunk_groups])}[trunk_at + 1],
            marks, basis,
            sum(calls)::BIGINT, sum(peak_calls)::BIGINT, sum(off_peak_calls)::BIGINT,
            coalesce(sum(calls) FILTER (is_answered), 0)::BIGINT,
            coalesce(sum(calls) FILTER (is_unnumbered), 0)::BIGINT,
            coalesce(sum(ms) FILTER (is_unnumbered), 0)::BIGINT, {", ".join(sums)}
        FROM sums JOIN claims USING (claim)
        GROUP BY account, office, day, cic, trunk_at, marks, basis ORDER BY account, day
    """


def _claim_key(day_number: str, prefix: str = "") -> str:
    return f"({prefix}office::BIGINT * 100000 + ({day_number})) * {CODES} + {prefix}cic"


def _edges(hours: Hours) -> list[int]:
    edges = [edge for span in hours.spans for edge in span]
    return [*edges, *[NEVER] * len(_EDGES)][: len(_EDGES)]
