"""Text cells to typed records, in one pass that keeps the order of the rows.

DuckDB works out an expression for every row unless it stands in a CASE. So slow expressions stand in one.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from billing.usage.models import Profile
from billing.usage.readers import fields
from billing.usage.readers.faults import record_faults
from billing.usage.readers.numbers import Numbers
from billing.usage.readers.rules import Rules
from billing.usage.readers.times import Timing
from billing.usage.rules.kinds import WORDS
from billing.usage.store.engine import Engine, literal, scalar
from carriers.directory.models import Office

_MACROS = ("cells.sql", "numbers.sql", "times.sql")


@dataclass(frozen=True)
class Setting:
    """All that reading needs from Django, so that another thread can do it."""

    profile: Profile
    rules: Rules
    offices: list[Office]


def setting_of(db: Engine, profile: Profile | None) -> Setting:
    if not scalar(db, "SELECT getvariable('has_macros')"):
        macros = "".join(Path(__file__).with_name(name).read_text() for name in _MACROS)
        db.execute(f"{macros}SET VARIABLE has_macros = true")
    rules = Rules(list(profile.rules.select_related("office")) if profile else [])
    return Setting(profile or Profile(), rules, list(Office.objects.all()))


def records_query(
    rows: str, cells: Mapping[str, str], setting: Setting, start_title: str, delimiter: str
) -> str:
    """SQL for a record of each of `rows`. `cells` has the SQL for the text of each field that there is."""
    rules = setting.rules
    offices = setting.offices
    texts = {field: f"{cells.get(field, 'NULL')}::VARCHAR" for field in fields.TITLES}
    if "time" in cells:
        texts["start"] = f"concat(date_only({texts['start']}), ' ', {texts['time']})"
    wanted = {*cells, *fields.ESSENTIAL, *rules.subjects}
    numbers = Numbers([field for field in fields.NUMBERS if field in wanted], setting.profile.prefix_list)
    timing = Timing(setting.profile, cells, may_have_decimal_commas=delimiter == ";")
    marks = [field for field in WORDS if field in cells or field in fields.ASSIGNED or rules.give(field)]
    other_marks = [field for field in marks if field != "direction"]
    faults = record_faults(cells, rules, marks, numbers.fields, setting.profile, offices)
    first_fault = " ".join(f"WHEN {fault.test} THEN {number}" for number, fault in enumerate(faults, 1))
    stages = [
        *numbers.stages(),
        [f"{rules.value('direction')} AS direction_given"],
        [f"{_mark('direction')} AS direction"],
        [
            *(f"{rules.value(field)} AS {field}_given" for field in ("ocn", "office", *other_marks)),
            f"coalesce({rules.value('cic')}, {numbers.cic()}) AS cic_given",
            f"{rules.exclusion()} AS exclusion",
            *(f"{numbers.lrn(end)} AS {end}_routing" for end in ("calling", "called")),
        ],
        [f"{_office_place(offices)} AS office_at"],
        [
            f"({literal([office.pk for office in offices])}::INTEGER[])[office_at] AS office",
            f"{_code(numbers.fields)} AS cic",
            *(f"{_mark(field)} AS {field}" for field in other_marks),
        ],
        *timing.stages(_office_zone(offices)),
        [f"CASE {first_fault} END::TINYINT AS fault"],
    ]
    query = f"SELECT flaw, {', '.join(f'{sql} AS {field}_text' for field, sql in texts.items())} FROM {rows}"
    for stage in stages:
        query = f"SELECT *, {', '.join(stage)} FROM ({query})"
    is_empty = " AND ".join(f"tidy({field}_text) IS NULL" for field in cells) or "true"
    is_title = f"word(start_text) = {literal(start_title.replace('_', '') or None)}"
    return f"""
        SELECT office, start, is_later, zone, ms, cic, ({" + ".join(marks)})::USMALLINT AS marks,
            calling, called, calling_routing AS calling_lrn, called_routing AS called_lrn,
            {numbers.was_decoded()} AS was_decoded, {numbers.unread()} AS unread,
            call_id_of(call_id_text) AS call_id, {"".join(f"{extra}, " for extra in _extras(cells))}
            CASE WHEN fault IS NULL THEN NULL
                WHEN flaw IS NULL AND ({is_empty} OR {is_title}) THEN {literal(fields.EMPTY)}
                ELSE [{", ".join(fault.cause for fault in faults)}][fault]
            END AS cause,
            CASE WHEN fault IS NOT NULL THEN left([{", ".join(fault.cell for fault in faults)}][fault], 60)
            END AS cell
        FROM ({query})
    """


def _extras(cells: Mapping[str, str]) -> Iterator[str]:
    """The columns that are stored only if the file has them."""
    for field in ("charge_number", "jip"):
        if field in cells:
            yield f"nullif({field}, 0) AS {field}"
    if "other_leg" in cells:
        yield "tidy(other_leg_text) AS other_leg"
    if "trunk" in cells or "trunk_out" in cells:
        yield f"lower(channel_name({_trunk(cells)})) AS trunk"


def _trunk(cells: Mapping[str, str]) -> str:
    """SQL for the trunk on the customer's side. Of two, an originating call leaves by the second."""
    if "trunk" in cells and "trunk_out" in cells:
        return "if(direction = 0, trunk_out_text, trunk_text)"
    return "trunk_text" if "trunk" in cells else "trunk_out_text"


def _code(numbers: Sequence[str]) -> str:
    """SQL for the CIC, or for what stands for an empty one: the OCN, or else the far end's exchange."""

    def exchange(*candidates: str) -> str:
        return f"coalesce({', '.join(f'exchange_code({number})' for number in candidates)})"

    stand_ins = {"charge_number": "charge_number", "jip": "jip * 10000"}
    others = [sql for field, sql in stand_ins.items() if field in numbers]
    return f"""CASE WHEN cic_given GLOB '[0-9][0-9][0-9][0-9]' THEN try_cast(cic_given AS INTEGER)
        WHEN cic_given GLOB '[0-9][0-9][0-9]' THEN try_cast(cic_given AS INTEGER)
        WHEN tidy(cic_given) IS NOT NULL THEN cic_of(cic_given)
        WHEN tidy(ocn_given) IS NOT NULL THEN ocn_code(ocn_given)
        WHEN direction = 0 THEN {exchange("called_routing", "called")}
        ELSE {exchange("calling_routing", "calling", *others)}
    END"""


def _office_zone(offices: Sequence[Office]) -> str:
    return f"coalesce(({literal([office.time_zone for office in offices])}::VARCHAR[])[office_at], 'UTC')"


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
