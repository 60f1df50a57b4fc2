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
LIKENESS_TYPES = MEANING_TYPES | {"zone": "VARCHAR", "was_decoded": "BOOLEAN"}
LIKENESS = ", ".join(LIKENESS_TYPES)


def alike(stored: str, new: str) -> str:
    """SQL for whether the rows of two tables may be one call, though one of them says less about it.

    Release 0.2 made nothing of some numbers that are now read. And neither it, nor a file in the office's own
    time, tells which of two 01:30s is meant.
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
        was_none = f"coalesce({stored}.{number}, 0) NOT BETWEEN 2000000000 AND 9999999999"
        tests.append(agree(number, f"{was_none} OR coalesce({new}.{number}, 0) <= 0"))
    return " AND ".join(tests)
