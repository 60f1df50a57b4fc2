"""Telling a sheet's own text from what is printed around it: header, dates, stamp and signature."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from carriers.documents.readers.dates import DATE, TRANSMITTAL, is_date_line
from carriers.documents.readers.headers import CANCELS_LINE, Header, may_belong_to_header

DEPTH = 14  # lines of print that a header or a footer may take

_STAMP = re.compile(
    r"(?i:accepted for filing|acceptance stamp|office of the secretary|^\W*issued by\b\W*\w)"
    r"|SECRETARY|APPROVED|^\W*(?:By|Title):|"
    r"^(?:(?:JAN|FEB|MAR|APR|MAY|JU[NL]|AUG|SEP|OCT|NOV|DEC) ?\d[^A-Za-z]{3,9}){1,2}$"
)
_COMMISSION = re.compile(r"(?:utilit\w+|service|corporation|transportation) commis", re.I)
_NEVER_RUNNING = re.compile(r"^\d+(?:\.|$)|^\(\w{1,3}\)|\$|\.\d\d|[a-z]{3}[.,;:]$|^(?:Original|ICB|N/[AC])$")
_SAYS_SOMETHING = re.compile(r"[A-Za-z]{3}\s.*[A-Za-z]{3}|\.\d\d|[a-z]{3}\.|\d\.\s+[A-Z]")


def _key(line: str) -> str:
    return " ".join(line.casefold().split())


class Margins:
    """Knows the lines that a document repeats beside its headers, such as the company's name."""

    def __init__(self, lines: Sequence[str], anchors: Iterable[int]) -> None:
        filled = [at for at, line in enumerate(lines) if line.strip()]
        places = {at: place for place, at in enumerate(filled)}
        marks = [places[at] for at in anchors]
        near = {at for mark in marks for at in filled[max(mark - DEPTH, 0) : mark + DEPTH]}
        counts = Counter(_key(lines[at]) for at in near if not _NEVER_RUNNING.search(lines[at].strip()))
        # Scans lose many copies of a line, but in a short document a few repeats may be chance.
        enough = max(2, min(8, len(marks) * 0.8), len(marks) * 0.3)
        self.running = {key for key, count in counts.items() if count >= enough}

    def holds(self, line: str) -> bool:
        return self._is_running_head(line) or may_belong_to_header(line)

    def _is_running_head(self, line: str) -> bool:
        is_commission = _COMMISSION.search(line) and not is_sentence(line)
        return _key(line) in self.running or _is_formal(line.strip()) or bool(is_commission)

    def has_body(self, lines: Sequence[str]) -> bool:
        return any(_SAYS_SOMETHING.search(line) and not self.holds(line) for line in lines)

    def find(self, lines: Sequence[str], header: Header | None) -> set[int]:
        """Which of a sheet's lines are not its text. Only those at its top or bottom can be."""
        filled = [at for at, line in enumerate(lines) if line.strip()]
        found = set()
        if header:
            beside = (at for at in filled if abs(at - header.line) <= 2)
            found = {header.line, *(at for at in beside if may_belong_to_header(lines[at]))}
        for edge in (filled, filled[::-1]):
            text_lines = 0  # since the last line that belongs to the margin
            for at in edge[: 2 * DEPTH]:
                is_running = not text_lines and self._is_running_head(lines[at])
                if at in found or is_running or _is_formal(lines[at].strip()):
                    found.add(at)
                    text_lines = 0
                    continue
                text_lines += 1
                if text_lines > 2 or len(lines[at].split()) > 12:
                    break
        return found


def is_sentence(line: str) -> bool:
    return len(re.findall(r"\b[a-z]{4,}", line)) > 1 or "$" in line


def _is_formal(line: str) -> bool:
    """Whether the line is a date, a stamp, a cancellation or a transmittal number."""
    if re.match(r"\(?This (?:page|sheet) (?:is )?filed under", line):
        return True
    return not is_sentence(line) and bool(
        is_date_line(line)
        or DATE.fullmatch(line)
        or _STAMP.search(line)
        or CANCELS_LINE.match(line)
        or TRANSMITTAL.match(line)
    )
