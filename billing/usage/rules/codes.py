"""The code that tells whose a call is: its CIC, or else its OCN, or else the exchange at its far end.

All three are stored as one number, in the column `cic`. readers/cells.sql makes the same numbers.
"""

from string import ascii_uppercase, digits

FIRST_OCN = 10_000  # and up, by the OCN's value in base 36
FIRST_EXCHANGE = 2_000_000  # and up, by NPA and NXX
CODES = 3_000_000  # All lie below this.

_BASE_36 = digits + ascii_uppercase


def ocn_code(ocn: str) -> int:
    return FIRST_OCN + int(ocn, 36)


def exchange_code(npa: int, nxx: int) -> int:
    return FIRST_EXCHANGE + 1000 * npa + nxx


def is_cic(code: int) -> bool:
    return code < FIRST_OCN


def is_exchange(code: int) -> bool:
    return code >= FIRST_EXCHANGE


def code_text(code: int) -> str:
    """Such as 0701, OCN 553A or 717-555."""
    if is_cic(code):
        return f"{code:04d}"
    if is_exchange(code):
        npa, nxx = divmod(code - FIRST_EXCHANGE, 1000)
        return f"{npa}-{nxx:03d}"
    return "OCN " + "".join(_BASE_36[(code - FIRST_OCN) // 36**place % 36] for place in (3, 2, 1, 0))


def code_of(text: str) -> int:
    """Reads what `code_text` gives."""
    if text.startswith("OCN "):
        return ocn_code(text.removeprefix("OCN "))
    if "-" in text:
        return exchange_code(*map(int, text.split("-")))
    return int(text)
