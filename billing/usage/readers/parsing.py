"""Text cells to typed records, in one pass that keeps the order of the rows."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from billing.usage.kinds import WORDS
from billing.usage.offpeak import LONGEST_CALL, MS
from billing.usage.store.engine import Engine, literal
from carriers.directory.models import Office

REQUIRED = ("start", "seconds", "direction", "calling", "called", "cic", "office", "route")
STAND_INS = ("calling_lrn", "called_lrn", "charge_number", "jip")
FIELDS = (*REQUIRED, "call_id", "trunk", *(word for word in WORDS if word not in REQUIRED), *STAND_INS)

EMPTY = "Empty row"
DAY_FIRST = "The start has the day before the month"
NO_OFFICE = "No such office"


def records_write(db: Engine, rows: str, cells: Mapping[str, str], target: Path) -> None:
    """Write a record for each of `rows`. `cells` has the SQL for the text of each field that there is."""
    db.execute(Path(__file__).with_name("cells.sql").read_text())
    offices = list(Office.objects.all())
    texts = ", ".join(f"{cells.get(field, 'NULL')}::VARCHAR AS {field}_text" for field in FIELDS)
    marks = {field: _mark(field) for field in WORDS if field in cells}
    numbers = [field for field in ("calling", "called", *STAND_INS) if field in cells]
    is_empty = " AND ".join(f"tidy({field}_text) IS NULL" for field in cells)
    zones = literal([office.time_zone for office in offices])
    stand_ins = [f"nullif({field if field in numbers else 0}, 0)::BIGINT AS {field}" for field in STAND_INS]
    faults = _faults(list(marks), numbers)
    db.execute(f"""
        COPY (
            WITH texts AS (SELECT {texts} FROM {rows}),
            tried AS (
                SELECT *,
                    {_office(offices)} AS office_at,
                    plain_time(start_text) AS plain_start,
                    {", ".join(f"try_cast({field}_text AS BIGINT) AS {field}_digits" for field in numbers)}
                FROM texts
            ),
            parted AS (
                SELECT *, CASE WHEN plain_start IS NULL THEN time_parts(start_text) END AS parts FROM tried
            ),
            typed AS (
                SELECT *,
                    ({literal([office.pk for office in offices])}::INTEGER[])[office_at] AS office,
                    coalesce(plain_start, CASE WHEN parts.a <> '' THEN office_time(
                        clock_time(parts, false), utc_offset(parts.zone), NULL::VARCHAR,
                        coalesce(({zones}::VARCHAR[])[office_at], 'UTC')
                    ) END) AS start,
                    milliseconds(seconds_text, 1000) AS ms,
                    cic_of(cic_text) AS cic,
                    {", ".join(f"{_number(field)} AS {field}" for field in numbers)},
                    {", ".join(f"{sql} AS {field}" for field, sql in marks.items())}
                FROM parted
            ),
            judged AS (
                SELECT *, CASE {" ".join(f"WHEN {test} THEN {at}" for at, (test, _, _) in enumerate(faults))}
                    END AS fault
                FROM typed
            )
            SELECT office, start, ms, cic, ({" + ".join(marks)})::USMALLINT AS marks, calling, called,
                CASE WHEN call_id_text >= '!' AND NOT suffix(call_id_text, ' ') THEN call_id_text
                    ELSE tidy(call_id_text) END AS call_id,
                {", ".join(stand_ins)},
                CASE WHEN fault IS NOT NULL THEN
                    if({is_empty}, {literal(EMPTY)}, {literal([cause for _, cause, _ in faults])}[fault + 1])
                END AS cause,
                CASE WHEN fault IS NOT NULL
                    THEN left([{", ".join(text for *_, text in faults)}][fault + 1], 60)
                END AS cell,
                NULL::BIGINT AS row
            FROM judged
        ) TO {literal(target)}
        (COMPRESSION uncompressed, DICTIONARY_SIZE_LIMIT 1000, WRITE_BLOOM_FILTER false)
    """)


def _office(offices: Sequence[Office]) -> str:
    """SQL for the office's place in `offices`, counted from 1."""
    codes = f"ENUM ({', '.join(literal(code) for code in ['', *(office.clli for office in offices)])})"
    spellings = ("office_text", "upper(regexp_replace(office_text, '[\\s\\x{a0}]', '', 'g'))")
    return f"coalesce({', '.join(f'enum_code(try_cast({text} AS {codes}))' for text in spellings)})"


def _mark(field: str) -> str:
    meanings = [(int(mark), words.split("|")) for mark, words in WORDS[field].items()]
    usual = [(mark, words[0].upper() if field == "direction" else words[0]) for mark, words in meanings]
    quick = " ".join(f"WHEN {field}_text = {literal(word)} THEN {mark}" for mark, word in usual)
    rest = " ".join(f"WHEN word({field}_text) IN {literal(words)} THEN {mark}" for mark, words in meanings)
    return f"CASE {quick} {rest} END"


def _number(field: str) -> str:
    return f"coalesce(plain_number({field}_text, {field}_digits), written_number({field}_text))"


def _faults(marks: Sequence[str], numbers: Sequence[str]) -> list[tuple[str, str, str]]:
    """What suspends a record, as (test, cause, the cell to show). The first that applies counts."""
    return [
        ("office IS NULL", NO_OFFICE, "upper(tidy(office_text))"),
        (
            "start IS NULL AND CASE WHEN parts.a <> '' THEN clock_time(parts, true) END IS NOT NULL",
            DAY_FIRST,
            "start_text",
        ),
        (
            "start IS NULL OR start NOT BETWEEN '1900-01-01' AND '2199-12-31'",
            "The start is not a date and a time of day",
            "start_text",
        ),
        ("ms IS NULL", "The length is not a number of seconds", "seconds_text"),
        (f"ms > {LONGEST_CALL // MS}", f"The call is longer than {LONGEST_CALL.days} days", "seconds_text"),
        ("cic IS NULL", "The CIC is not four digits", "cic_text"),
        *((f"{f} IS NULL", f"The {f.replace('_', ' ')} cannot be read", f"{f}_text") for f in marks),
        *(
            (f"{f} IS NULL", "A number is in scientific notation and has lost digits", f"{f}_text")
            for f in numbers
        ),
    ]
