"""Text cells to typed records, in one pass that keeps the order of the rows.

DuckDB works out an expression for every row unless it stands in a CASE. So slow expressions stand in one.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import NamedTuple
from zoneinfo import ZoneInfo

from django.utils import timezone

from accesstariff.core.values.periods import DAY
from billing.usage.models import Profile
from billing.usage.readers import fields
from billing.usage.readers.rules import Rules
from billing.usage.rules.kinds import WORDS
from billing.usage.rules.offpeak import LONGEST_CALL, MS
from billing.usage.store.engine import Engine, literal, scalar
from carriers.directory.models import Office

Unit = Profile.Unit
Times = Profile.Times

_LENGTHS = {
    Unit.SECONDS: "milliseconds(seconds_text, 1000)",
    Unit.TENTHS: "milliseconds(seconds_text, 100)",
    Unit.MILLISECONDS: "milliseconds(seconds_text, 1)",
    Unit.MINUTES: "milliseconds(seconds_text, 60000)",
    Unit.EMI: "minutes_seconds_tenths(seconds_text)",
}


@dataclass(frozen=True)
class Setting:
    """All that reading needs from Django, so that another thread can do it."""

    profile: Profile
    rules: Rules
    offices: list[Office]


class _Fault(NamedTuple):
    """Each part is SQL."""

    test: str
    cause: str
    cell: str  # to show the user


def setting_of(db: Engine, profile: Profile | None) -> Setting:
    if not scalar(db, "SELECT getvariable('has_macros')"):
        db.execute(Path(__file__).with_name("cells.sql").read_text() + "SET VARIABLE has_macros = true")
    rules = Rules(list(profile.rules.select_related("office")) if profile else [])
    return Setting(profile or Profile(), rules, list(Office.objects.all()))


def records_query(rows: str, cells: Mapping[str, str], setting: Setting, start_title: str) -> str:
    """SQL for a record of each of `rows`. `cells` has the SQL for the text of each field that there is."""
    profile = setting.profile
    rules = setting.rules
    offices = setting.offices
    texts = {field: f"{cells.get(field, 'NULL')}::VARCHAR" for field in fields.TITLES}
    if "time" in cells:
        texts["start"] = f"concat(date_only({texts['start']}), ' ', {texts['time']})"
    numbers = [field for field in fields.NUMBERS if field in cells or field in fields.ESSENTIAL]
    marks = [field for field in WORDS if field in cells or field in fields.ASSIGNED or rules.give(field)]
    ruled = [field for field in ("cic", "ocn", "office", *marks) if field != "direction"]
    faults = _faults(cells, rules, marks, numbers, profile.length_unit, _tomorrow(offices))
    is_empty = " AND ".join(f"tidy({field}_text) IS NULL" for field in cells) or "true"
    is_title = f"word(start_text) = {literal(start_title.replace('_', '') or None)}"
    extras = [f"nullif({field}, 0) AS {field}" for field in numbers if field in fields.STAND_INS]
    if "other_leg" in cells:
        extras.append("tidy(other_leg_text) AS other_leg")
    if "trunk" in cells or "trunk_out" in cells:
        extras.append(f"lower(channel_name({_trunk(cells)})) AS trunk")
    first_fault = " ".join(f"WHEN {fault.test} THEN {number}" for number, fault in enumerate(faults, 1))
    causes = ", ".join(fault.cause for fault in faults)
    cells_shown = ", ".join(fault.cell for fault in faults)
    return f"""
        WITH texts AS (SELECT flaw, {_each(texts, "{sql} AS {field}_text")} FROM {rows}),
        tried AS (
            SELECT *, {_each(numbers, "try_cast({field}_text AS BIGINT) AS {field}_digits")},
                {"plain_time(start_text)" if _is_plain(profile) else "NULL::TIMESTAMP"} AS plain_start,
                {rules.value("direction")} AS direction_given
            FROM texts
        ),
        numbered AS (
            SELECT *, {_each(numbers, "phone_number({field}_text, {field}_digits) AS {field}")},
                {_mark("direction")} AS direction,
                CASE WHEN plain_start IS NULL THEN time_parts({_start_text(profile.times)}) END AS parts
            FROM tried
        ),
        ruled AS (
            SELECT *, {_each({field: rules.value(field) for field in ruled}, "{sql} AS {field}_given")},
                {rules.exclusion()} AS exclusion
            FROM numbered
        ),
        found AS (SELECT *, {_office_place(offices)} AS office_at FROM ruled),
        typed AS (
            SELECT *, ({literal([office.pk for office in offices])}::INTEGER[])[office_at] AS office,
                {_start(profile, offices)} AS start,
                {_LENGTHS[Unit(profile.length_unit)]} AS ms,
                {_code(numbers)} AS cic,
                {_each({field: _mark(field) for field in marks if field != "direction"}, "{sql} AS {field}")}
            FROM found
        ),
        judged AS (SELECT *, CASE {first_fault} END::TINYINT AS fault FROM typed)
        SELECT office, start, ms, cic, ({" + ".join(marks)})::USMALLINT AS marks, calling, called,
            call_id_of(call_id_text) AS call_id, {"".join(f"{extra}, " for extra in extras)}
            CASE WHEN fault IS NULL THEN NULL
                WHEN flaw IS NULL AND ({is_empty} OR {is_title}) THEN {literal(fields.EMPTY)}
                ELSE [{causes}][fault]
            END AS cause,
            CASE WHEN fault IS NOT NULL THEN left([{cells_shown}][fault], 60) END AS cell,
            {_zone_used(profile, offices)} AS zone
        FROM judged
    """


def _each(among: Mapping[str, str] | Sequence[str], template: str) -> str:
    sql = among if isinstance(among, Mapping) else dict.fromkeys(among, "")
    return ", ".join(template.format(field=field, sql=sql[field]) for field in sql)


def _trunk(cells: Mapping[str, str]) -> str:
    """SQL for the trunk on the customer's side. Of two, an originating call leaves by the second."""
    if "trunk" in cells and "trunk_out" in cells:
        return "if(direction = 0, trunk_out_text, trunk_text)"
    return "trunk_text" if "trunk" in cells else "trunk_out_text"


def _code(numbers: Sequence[str]) -> str:
    """SQL for the CIC, or for what stands for an empty one: the OCN, or else the far end's exchange."""

    def exchange(*fields: str) -> str:
        given = (f"{field} * 10000" if field == "jip" else field for field in fields if field in numbers)
        return f"coalesce({', '.join(f'exchange_code({number})' for number in given)})"

    return f"""CASE WHEN cic_given GLOB '[0-9][0-9][0-9][0-9]' THEN try_cast(cic_given AS INTEGER)
        WHEN cic_given GLOB '[0-9][0-9][0-9]' THEN try_cast(cic_given AS INTEGER)
        WHEN tidy(cic_given) IS NOT NULL THEN cic_of(cic_given)
        WHEN tidy(ocn_given) IS NOT NULL THEN ocn_code(ocn_given)
        WHEN direction = 0 THEN {exchange("called_lrn", "called")}
        ELSE {exchange("calling_lrn", "calling", "charge_number", "jip")}
    END"""


def _is_plain(profile: Profile) -> bool:
    return profile.times in (Times.USUAL, Times.DAY_FIRST) and not profile.time_zone


def _start_text(times: str) -> str:
    macros: dict[str, str] = {Times.COMPACT: "spaced_time", Times.UNIX: "unix_time"}
    return f"{macros.get(times, '')}(start_text)"


def _start(profile: Profile, offices: Sequence[Office]) -> str:
    return f"""CASE WHEN plain_start IS NOT NULL THEN plain_start WHEN parts.a <> '' THEN office_time(
        clock_time(parts, {profile.times == Times.DAY_FIRST}), utc_offset(parts.zone),
        {literal(profile.time_zone or None)}::VARCHAR, coalesce({_office_zone(offices)}, 'UTC')
    ) END"""


def _office_zone(offices: Sequence[Office]) -> str:
    return f"({literal([office.time_zone for office in offices])}::VARCHAR[])[office_at]"


def _zone_used(profile: Profile, offices: Sequence[Office]) -> str:
    """SQL for the time zone that the start was put into. It is empty if the file has the office's time."""
    is_converted = "parts.a <> ''" if profile.time_zone else "parts.zone <> ''"
    return f"CASE WHEN {is_converted} THEN {_office_zone(offices)} END"


def _tomorrow(offices: Sequence[Office]) -> date:
    """The first day that has begun neither here nor at any office."""
    zones = {office.time_zone for office in offices}
    return max([timezone.localdate(), *(timezone.localdate(timezone=ZoneInfo(zone)) for zone in zones)]) + DAY


def _office_place(offices: Sequence[Office]) -> str:
    """SQL for the office's place in `offices`, counted from 1."""
    codes = f"ENUM ({', '.join(literal(code) for code in ['', *(office.clli for office in offices)])})"
    place = f"enum_code(try_cast({{}} AS {codes}))"
    return f"coalesce({place.format('office_given')}, {place.format('code(office_given)')})"


def _mark(field: str) -> str:
    meanings = [(int(mark), words.split("|")) for mark, words in WORDS[field].items()]
    # The usual spelling is tried first, because that needs no tidying of the cell.
    spell = str.upper if field == "direction" else str
    usual = [(mark, spell(words[0])) for mark, words in meanings]
    quick = " ".join(f"WHEN {field}_given = {literal(word)} THEN {mark}" for mark, word in usual)
    rest = " ".join(f"WHEN word({field}_given) IN {literal(words)} THEN {mark}" for mark, words in meanings)
    return f"CASE {quick} {rest} END"


def _faults(
    cells: Mapping[str, str],
    rules: Rules,
    marks: Sequence[str],
    numbers: Sequence[str],
    unit: str,
    tomorrow: date,
) -> list[_Fault]:
    """What sets a record aside. The first that applies counts."""
    clues = {field: rules.clue(field) for field in fields.ASSIGNED if field not in cells}
    if "ocn" in cells:
        clues.pop("cic", None)
    length = "minutes, seconds and tenths, as MMMMSST" if unit == Unit.EMI else f"a number of {unit}"
    faults = [
        ("exclusion IS NOT NULL", fields.EXCLUDED, "exclusion"),
        *((f"{field}_given IS NULL", fields.NO_RULE[field], clue) for field, clue in clues.items()),
        ("office IS NULL", fields.NO_OFFICE, "code(office_given)"),
        ("CASE WHEN start IS NULL THEN is_day_first(parts) END", fields.DAY_FIRST, "start_text"),
        (
            "start IS NULL OR start NOT BETWEEN '1970-01-02' AND '2199-12-01'",
            "The start is not a date and a time of day",
            "start_text",
        ),
        (f"start >= '{tomorrow}'", fields.AHEAD, "start_text"),
        ("ms IS NULL", f"The length is not {length}", "seconds_text"),
        (f"ms > {LONGEST_CALL // MS}", f"The call is longer than {LONGEST_CALL.days} days", "seconds_text"),
        (
            "CASE WHEN cic IS NULL THEN tidy(cic_given) IS NOT NULL END",
            "The CIC is not four digits",
            "cic_given",
        ),
        ("CASE WHEN cic IS NULL THEN tidy(ocn_given) IS NOT NULL END", "The OCN cannot be read", "ocn_given"),
        ("cic IS NULL", fields.NO_CODE, "NULL"),
        *((f"{f} IS NULL", f"The {f.replace('_', ' ')} cannot be read", f"{f}_given") for f in marks),
        *(
            (f"{f} IS NULL", "A number is in scientific notation and has lost digits", f"{f}_text")
            for f in numbers
        ),
    ]
    malformed = _Fault("flaw IS NOT NULL", "flaw", "NULL")
    return [malformed, *(_Fault(test, literal(why), cell) for test, why, cell in faults)]
