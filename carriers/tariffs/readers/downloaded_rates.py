"""A rate table that was downloaded, edited and sent back, while the rates may have changed.

Each downloaded row carries a mark of what its cells held. So only the cells that the user edited count.
"""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from hashlib import sha256

from accesstariff.core.output.spreadsheets import unguarded
from accesstariff.core.tables.reading import Row
from accesstariff.core.values import cells
from accesstariff.core.values.errors import Refusal
from carriers.tariffs.models import Rate
from carriers.tariffs.readers.rate_rows import cell_text, rate_code

MARK = "downloaded"
EDITABLE = ("name", "qualifier", "amount")
HEADER = ["issuer", "rate", *EDITABLE, MARK]


def downloaded_row(rate: Rate) -> list[str]:
    own = _cells(rate)
    mark = "-".join(["v", _identity(own), *(_digest(own, column) for column in EDITABLE)])
    return [*own.values(), mark]


@dataclass(frozen=True)
class ReturnedRow:
    row: Row
    marks: Mapping[str, str]  # by column; empty if the row was not downloaded

    @classmethod
    def of(cls, row: Row) -> "ReturnedRow":
        """A row that was copied to start another rate has a mark that is not its own, and counts as typed."""
        parts = row.cells.get(MARK, "").lower().split("-")
        if parts[:2] != ["v", _identity(row.cells)] or len(parts) != 2 + len(EDITABLE):
            return cls(row, {})
        plain = replace(row, cells={column: unguarded(cell) for column, cell in row.cells.items()})
        return cls(plain, dict(zip(EDITABLE, parts[2:], strict=True)))

    @property
    def edited(self) -> list[str]:
        """The columns that the user changed. One that they added counts where they filled it in."""
        given = self.row.cells
        if not self.marks:
            return list(given)
        changed = [each for each in EDITABLE if each in given and _digest(given, each) != self.marks[each]]
        return changed + [each for each in given if given[each] and each not in (*HEADER, "sheet")]

    def clashes_with(self, rate: Rate) -> bool:
        """Whether a cell that the user edited has also changed in `rate`, to something else."""
        now = _cells(rate)
        return any(
            _digest(now, column) not in (mark, _digest(self.row.cells, column))
            for column, mark in self.marks.items()
            if column in self.edited
        )

    def is_behind(self, rate: Rate) -> bool:
        """Whether `rate` has changed since the row was downloaded."""
        return any(_digest(_cells(rate), column) != mark for column, mark in self.marks.items())

    def over(self, rate: Rate) -> Row:
        """The row, with the present values of `rate` in the cells that the user left alone."""
        if not self.marks:
            return self.row
        return replace(self.row, cells=_cells(rate) | {each: self.row.cells[each] for each in self.edited})

    def rate_among(self, rates: Iterable[Rate]) -> Rate | None:
        """The rate that it was downloaded from, as it is now."""
        own = (rate for rate in rates if _identity(_cells(rate)) == _identity(self.row.cells))
        return next(own, None) if self.marks else None


def edits_only(rows: Iterable[Row], rates: Iterable[Rate]) -> list[Row]:
    """`rows` without what the user left as downloaded. Refuses an edit to a cell that has changed since."""
    rates = list(rates)
    edits = []
    for returned in map(ReturnedRow.of, rows):
        rate = returned.rate_among(rates)
        if rate and returned.clashes_with(rate):
            raise clash_refusal(returned.row, rate)
        if returned.edited:
            edits.append(returned.over(rate) if rate else returned.row)
    return edits


def clash_refusal(row: Row, rate: Rate) -> Refusal:
    return row.refusal(
        "rate",
        f"{rate.code} has changed since the table was downloaded, and is now “{rate}” at {rate.shown}. "
        f"To replace that, empty the row's cell in the column {MARK}.",
    )


def _cells(rate: Rate) -> dict[str, str]:
    return {
        "issuer": rate.issuer.code if rate.issuer else "",
        "rate": rate.code,
        "name": rate.name,
        "qualifier": rate.qualifier,
        "amount": cell_text(rate),
    }


def _identity(row: Mapping[str, str]) -> str:
    return _short_hash(f"{row.get('issuer', '').lower()} {rate_code(row.get('rate', ''))}")


def _digest(row: Mapping[str, str], column: str) -> str:
    text = " ".join(row[column].split())
    if column == "amount":
        with suppress(
            ArithmeticError, ValueError
        ):  # A spreadsheet may save 0.000050 as $0.00005, or as 5E-05.
            text = str((Decimal(text) if "e" in text.lower() else cells.price(text)).normalize())
    return _short_hash(text)


def _short_hash(text: str) -> str:
    return sha256(text.encode()).hexdigest()[:7]
