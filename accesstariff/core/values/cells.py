"""Reading one cell as people and spreadsheets write it. A parser raises ValueError with the cause."""

import re
from calendar import monthrange
from collections.abc import Callable, Iterable, Mapping
from datetime import date
from decimal import Decimal
from typing import TypeVar

T = TypeVar("T")
Parser = Callable[[str], T]

YEARS = range(1900, 2200)

_NUMBER = re.compile(r"[-+]?(\d{1,3}(,\d{3}){1,4}|\d{0,15})(\.\d{0,12})?", re.ASCII)
_MONTHS = "january february march april may june july august september october november december".split()
_MIDNIGHT = r"(?:0?0:00(?::00(?:\.0+)?)?|12:00(?::00)? ?AM) ?(?:Z|UTC|[-+]\d\d:?\d\d)"
_TIME = rf"(?:(?:T|,? )(?:\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[AP]M)?|{_MIDNIGHT}))?"
_DATES = [
    re.compile(pattern + _TIME, re.I | re.ASCII)
    for pattern in (
        r"(?P<y>\d{4})[-/](?P<m>\d\d?)[-/](?P<d>\d\d?)",
        r"(?P<m>\d\d?)[-/](?P<d>\d\d?)[-/](?P<y>\d{4}|\d\d)",
        r"(?P<m>[a-z]{3,9})\.? (?P<d>\d\d?),? (?P<y>\d{4})",
        r"(?P<d>\d\d?)[- ](?P<m>[a-z]{3,9})[- ](?P<y>\d{4}|\d\d)",
    )
]
_WHOLE_MONTHS = [
    re.compile(pattern, re.I | re.ASCII)
    for pattern in (
        r"(?P<y>\d{4})[-/]?(?P<m>\d\d)",
        r"(?P<m>\d\d?)[-/](?P<y>\d{4})",
        r"(?P<m>[a-z]{3,9})\.?[- ](?P<y>\d{4}|\d\d)",
    )
]


def slug(text: str) -> str:
    """A header or a code word, whatever its case and spacing."""
    return re.sub(r"[\W_]+", "_", text.casefold()).strip("_")


def code(text: str) -> str:
    return " ".join(text.upper().split())


def number(text: str) -> Decimal:
    text = text.replace("−", "-")
    if re.fullmatch(r"-?[\d.]+e[-+]?\d+", text, re.I):
        raise ValueError(f"“{text}” is in scientific notation, which may have lost digits. Write it in full.")
    is_number = _NUMBER.fullmatch(text) and re.search(r"\d", text)
    has_decimal_comma = text.lstrip("-+").startswith("0,")
    if not is_number or has_decimal_comma:
        raise ValueError(f"“{text}” is not a number such as 1,234.5.")
    return Decimal(text.replace(",", ""))


def whole(text: str) -> int:
    value = number(text)
    if value % 1:
        raise ValueError(f"“{text}” is not a whole number.")
    return int(value)


def price(text: str) -> Decimal:
    bare = re.sub(r"\$\s*", "", text, count=1)
    if bare.startswith("(") and bare.endswith(")"):  # as accountants write a negative amount
        return -number(bare[1:-1])
    return number(bare)


def money(text: str) -> Decimal:
    amount = price(text)
    if amount * 100 % 1:
        raise ValueError(f"“{text}” has a fraction of a cent.")
    return amount.quantize(Decimal("0.01"))


def percent(text: str) -> Decimal:
    value = number(text.removesuffix("%").strip())
    if not 0 <= value <= 100:
        raise ValueError(f"“{text}” is not a percentage from 0 to 100.")
    return value


def day(text: str) -> date:
    spaced = " ".join(text.split())
    match = next(filter(None, (pattern.fullmatch(spaced) for pattern in _DATES)), None)
    if not match:
        raise ValueError(f"“{text}” is not a date such as 2026-03-31 or 3/31/2026.")
    year = int(match["y"])
    month = _month(match["m"])
    day_number = int(match["d"])
    if len(match["y"]) == 2:
        year += 2000 if year < 69 else 1900
    is_month_first = match.start("m") == 0
    if is_month_first and month > 12 and day_number <= 12:
        raise ValueError(f"“{text}” has the day first. Write dates as 2026-03-31 or 3/31/2026.")
    if year not in YEARS:
        raise ValueError(f"“{text}” is not between the years {YEARS[0]} and {YEARS[-1]}.")
    try:
        return date(year, month, day_number)
    except ValueError:
        raise ValueError(f"“{text}” is not a day of the calendar.") from None


def day_or_month(text: str) -> tuple[date, date]:
    """The first and last day of what is named. “2026-03”, “3/2026” and “Mar-26” are months."""
    found = next(filter(None, (pattern.fullmatch(text) for pattern in _WHOLE_MONTHS)), None)
    if not found:
        return day(text), day(text)
    year = int(found["y"]) + (2000 if len(found["y"]) == 2 else 0)
    month = _month(found["m"])
    if year not in YEARS or not 1 <= month <= 12:
        raise ValueError(f"“{text}” is not a month such as 2026-03.")
    return date(year, month, 1), date(year, month, monthrange(year, month)[1])


def _month(text: str) -> int:
    """The number of a month that is given in digits or by name. It is 0 for an unknown name."""
    if text.isdigit():
        return int(text)
    named = (number for number, name in enumerate(_MONTHS, 1) if name.startswith(text.lower()))
    return next(named, 0)


def one_of(words: Iterable[str] | Mapping[str, T]) -> Parser:
    """A parser for a few set words. A mapping gives each word's value."""
    meanings = words if isinstance(words, Mapping) else {word: word for word in words}
    by_slug = {slug(word): value for word, value in meanings.items()}

    def parse(text: str) -> object:
        if slug(text) not in by_slug:
            raise ValueError(f"“{text}” is not one of: {', '.join(meanings)}.")
        return by_slug[slug(text)]

    return parse


yes_no: Parser[bool] = one_of(
    {"yes": True, "no": False, "y": True, "n": False, "true": True, "false": False, "1": True, "0": False}
)
