"""The dates and the transmittal number printed around a sheet's text."""

import calendar
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date

from accesstariff.core.values import cells

_MONTHS = [name.lower() for name in calendar.month_abbr[1:]]
DATE = re.compile(
    rf"\b(?P<month>{'|'.join(_MONTHS)})[a-z]*\.? ?(?P<day>\d\d?)(?:st|nd|rd|th)?[-,. ]+(?P<year>\d{{4}})\b"
    r"|\b(?:\d\d?[-/]\d\d?[-/](?:\d{4}|\d\d)|\d{4}-\d\d-\d\d)\b",
    re.I,
)
_LABEL = r"(?:date (?:of )?)?(?:(?P<issued>[it1l]ssued?)|(?:initial )?effective)(?: date| on)?"
_LABELS = re.compile(rf"\b{_LABEL}\b[\s:;]*", re.I)
_DATE_LINE = re.compile(rf"\b(?=[A-Z1l])(?i:{_LABEL})\s*[:;]")
_STAMP = re.compile(r"accepted for filing", re.I)
TRANSMITTAL = re.compile(
    r"\b(?=[TA])(?i:(?:transmittal|advice)(?: letter)?(?: no\b\.?| number|:)):? *"
    r"((?:[A-Z]{2,4} )?[\w./-]*\d[\w/-]*(?: [A-Z]{2,4}$)?)"
)


@dataclass(frozen=True)
class Dates:
    issued: date | None
    effective: date | None
    is_assumed: bool


def is_date_line(line: str) -> bool:
    """Whether `line` dates its sheet. A sentence such as "Effective July 1, 2014, rates fall" does not."""
    if not _LABELS.search(line):
        return False
    rest = _LABELS.sub("", DATE.sub("", line))
    if label := _DATE_LINE.search(line):
        return bool(DATE.match(line[label.end() :].lstrip())) or not re.search(r"\b[a-z]{4}", rest)
    return not re.search(r"\w", rest)


def names_issue_date(line: str) -> bool:
    return is_date_line(line) and any(label["issued"] for label in _LABELS.finditer(line))


def find_dates(lines: Sequence[str]) -> Dates:
    """Where no effective date is printed, that of the commission's stamp is assumed."""
    filled = [line.strip() for line in lines if line.strip()]
    issued: date | None = None
    effective: date | None = None
    for line, below in zip(filled, [*filled[1:], ""], strict=False):
        if not is_date_line(line):
            continue
        for label, day in _labelled_dates(line, below):
            if label["issued"]:
                issued = issued or day
            else:
                effective = effective or day
    text = "\n".join(filled)
    stamp = _STAMP.search(text)
    stamped = _date(DATE.search(text, stamp.end(), stamp.end() + 100)) if stamp else None
    is_assumed = not effective or any(is_date_line(line) and "(assumed)" in line for line in filled)
    return Dates(issued, effective or stamped, is_assumed)


def _labelled_dates(line: str, below: str) -> list[tuple[re.Match[str], date | None]]:
    """Each label on the line with its date, which stands after it or else on the line below."""
    labels = list(_LABELS.finditer(line))
    dates = [DATE.match(line, label.end()) for label in labels]
    if not any(dates) and DATE.match(below):
        dates_below = list(DATE.finditer(below))
        if len(dates_below) == len(labels):
            dates = list(dates_below)
    return [(label, _date(match)) for label, match in zip(labels, dates, strict=True)]


def find_transmittal(lines: Sequence[str]) -> str:
    for line in lines:
        if match := TRANSMITTAL.search(line.strip()):
            return match[1][:40]
    return ""


def _date(match: re.Match[str] | None) -> date | None:
    if match is None:
        return None
    month = match["month"] and _MONTHS.index(match["month"].lower()) + 1
    with suppress(ValueError):
        return cells.day(f"{match['year']}-{month}-{match['day']}" if month else match[0])
    return None
