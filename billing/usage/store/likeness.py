"""When two records are the same call."""

from billing.usage.readers.fields import NUMBERS, STAND_INS
from billing.usage.rules.codes import FIRST_OCN
from billing.usage.store.engine import same

# The columns that say what a call was, with their types. Two records that agree in all of them are the same.
MEANING_TYPES = {
    "office": "INTEGER",
    "start": "TIMESTAMP",
    "is_later": "BOOLEAN",
    "call_id": "VARCHAR",
    "ms": "UINTEGER",
    "cic": "INTEGER",
    "marks": "USMALLINT",
    **dict.fromkeys(("calling", "called", *STAND_INS), "BIGINT"),
}
MEANING = ", ".join(MEANING_TYPES)
# With those, the columns that `alike` needs.
LIKENESS_TYPES = MEANING_TYPES | {"zone": "VARCHAR", "was_decoded": "BOOLEAN", "unread": "VARCHAR"}
LIKENESS = ", ".join(LIKENESS_TYPES)


def alike(stored: str, new: str, *, despite_prefixes: bool = True) -> str:
    """SQL for whether the rows of two tables may be one call, though one of them says less about it.

    Release 0.2 made nothing of some numbers that are now read. And neither it, nor a file in the office's own
    time, tells which of two 01:30s is meant. And a number may have a prefix that only one profile strips.
    """
    is_reread = f"{stored}.was_decoded IS NULL AND {new}.was_decoded"

    def agree(column: str, was_unread: str) -> str:
        return f"({same(stored, new, [column])} OR {is_reread} AND ({was_unread}))"

    def is_untold(row: str) -> str:
        return f"{row}.is_later IS NULL AND ({row}.zone IS NULL OR {row}.was_decoded IS NULL)"

    tests = [
        same(stored, new, ["office", "start", "call_id", "ms", "marks"]),
        f"({same(stored, new, ['is_later'])} OR {is_untold(stored)} OR {is_untold(new)})",
        agree("cic", f"{stored}.cic >= {FIRST_OCN}"),
    ]
    for number in NUMBERS:
        ways = [agree(number, f"{_is_none(stored, number)} OR coalesce({new}.{number}, 0) <= 0")]
        if despite_prefixes and number in ("calling", "called"):
            ways += [_is_stripped(stored, new, number), _is_stripped(new, stored, number)]
        tests.append(f"({' OR '.join(ways)})")
    return " AND ".join(tests)


def _is_none(row: str, number: str) -> str:
    return f"coalesce({row}.{number}, 0) NOT BETWEEN 2000000000 AND 9999999999"


def _is_stripped(unread: str, read: str, number: str) -> str:
    is_number = f"({read}.{number} < 0 OR NOT {_is_none(read, number)})"
    return (
        f"{unread}.unread IS NOT NULL AND {_is_none(unread, number)} AND {read}.was_decoded AND {is_number}"
    )
