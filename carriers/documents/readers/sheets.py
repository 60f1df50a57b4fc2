"""What the reader finds."""

from dataclasses import dataclass, field
from datetime import date
from typing import Literal

Basis = Literal["header", "inferred", "content", "none"]


@dataclass(frozen=True)
class Finding:
    """A warning to the reviewer. `sheet` is empty where it concerns the whole document."""

    sheet: str
    kind: str
    message: str


@dataclass
class FoundSheet:
    number: str
    basis: Basis
    level: int | None
    title: str
    text: str
    source: str
    pages: list[int]
    transmittal: str
    issued_date: date | None
    effective_date: date | None
    is_date_assumed: bool
    warnings: list[Finding] = field(default_factory=list)

    def warn(self, kind: str, message: str) -> None:
        self.warnings.append(Finding(self.number, kind, message))


@dataclass(frozen=True)
class Reading:
    sheets: list[FoundSheet]
    sheet_word: str
    warnings: list[Finding]
