"""A sheet's body as it is laid out, whether in a PDF, in Word or on the screen."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from carriers.tariffs.models import Rate
from carriers.tariffs.rules import tags
from carriers.tariffs.rules.prose import Line
from carriers.tariffs.rules.redline import Cell, Run, cells_diff, word_diff
from carriers.tariffs.selectors.comparing import Comparison, Paragraph, Part, rate_name

RATE_HEADER = ("Section", "Rate", "Amount", "Per")
WIDEST_FIGURE = 28  # characters in a cell of a table of figures
OPENING_LINES = 4

_FIGURE = re.compile(r"\$|\d*\.\d\d|\bICB\b")


@dataclass(frozen=True)
class Row:
    cells: list[Cell]
    symbol: str = ""  # for the margin, such as "(R)"
    label: Cell = field(default_factory=list)
    indent: int = 0
    is_heading: bool = False

    @property
    def words(self) -> str:
        """Once its changes are made."""
        kept = (
            "".join(run.text for run in cell if run.change != "removed") for cell in [self.label, *self.cells]
        )
        return " ".join(" ".join(kept).split())


@dataclass(frozen=True)
class Block:
    kind: Literal["title", "text", "table", "figures", "rates", "sentence"]
    rows: list[Row]

    @property
    def columns(self) -> int:
        return max(len(row.cells) for row in self.rows)


@dataclass(frozen=True)
class Layout:
    comparison: Comparison
    symbols: Mapping[str, str]  # letters, by the keys of the comparison's parts
    is_redline: bool = False
    keeps_margin: bool = False  # whether the symbols that were transcribed with the text are printed

    def blocks(self) -> list[Block]:
        return [block for block in self._blocks() if block.rows]

    def _blocks(self) -> Iterator[Block]:
        comparison = self.comparison
        if self._has_title():
            title = comparison.title
            rows = title.marked if self.is_redline else title.clean
            yield Block("title", [Row(cells, self._symbol([title.key])) for cells in rows])
        tables = rate_tables(comparison)
        yield self._rates(tables.get("", []))
        for paragraph in comparison.paragraphs:
            yield self._paragraph(paragraph)
            yield self._rates(tables.get(paragraph.key, []))
        yield self._rates(tables.get(None, []))

    def _has_title(self) -> bool:
        """Not if the text says so, or opens with the same words."""
        content = self.comparison.new
        opening = [line for part in self.comparison.paragraphs for line in part.after][:OPENING_LINES]
        titles = {re.sub(r"\s*\(Cont.*", "", line.cells[0], flags=re.I).casefold() for line in opening}
        return not tags.tags(content.text, "no title") and content.title.casefold() not in titles

    def _symbol(self, keys: Iterable[str], transcribed: Sequence[str] = ()) -> str:
        letters = [*(self.symbols.get(key, "") for key in keys), *(transcribed if self.keeps_margin else [])]
        return " ".join(f"({letter})" for letter in dict.fromkeys(letters) if letter)

    def _paragraph(self, paragraph: Paragraph) -> Block:
        rows = []
        pairs = paragraph.line_pairs()
        reworded = [at for at, pair in enumerate(pairs) if paragraph.is_reworded(*pair)] or [0]
        for at, (old, new) in enumerate(pairs):
            keys = [paragraph.key] * (at in reworded) + self.comparison.stated_by(old, new)
            symbol = self._symbol(keys, tags.named(new.source, "margin") if new else ())
            if row := self._row(old, new, symbol):
                rows.append(row)
        return Block(_kind(paragraph.after or paragraph.before * self.is_redline), rows)

    def _row(self, old: Line | None, new: Line | None, symbol: str) -> Row | None:
        """On a clean sheet, what is dropped leaves only its symbol."""
        shape = new or old
        if shape and self.is_redline:
            label = word_diff(old.label if old else "", new.label if new else "")
            cells = cells_diff(old.cells if old else (), new.cells if new else ())
            return Row(cells, symbol, label, shape.indent, shape.is_heading)
        if new:
            return Row(_plain(new.cells), symbol, _plain([new.label])[0], new.indent, new.is_heading)
        return Row([[]], symbol) if symbol else None

    def _rates(self, parts: Sequence[Part[Rate]]) -> Block:
        rows = []
        for part in parts:
            old, new = (rate_cells(rate) if rate else () for rate in (part.old, part.new))
            symbol = self._symbol([part.key])
            if self.is_redline or new or symbol:
                rows.append(Row(cells_diff(old, new) if self.is_redline else _plain(new or [""]), symbol))
        if not any(len(row.cells) > 1 for row in rows):
            return Block("text", rows)
        return Block("rates", [Row(_plain(RATE_HEADER), is_heading=True), *rows])


def rate_cells(rate: Rate) -> tuple[str, ...]:
    return rate.section, rate_name(rate), rate.shown_with_doubt, rate.unit


def rate_tables(comparison: Comparison) -> dict[str | None, list[Part[Rate]]]:
    """The rates of each table, by the key of the paragraph above it: empty at the top, None at the foot.

    A rate that the text does not place is still printed, so that no rate bills without being filed.
    """
    above = comparison.tables
    listed = {code.lower(): key for key, codes in above for code in codes}
    rest = next((key for key, codes in above if not codes), None)
    tables: dict[str | None, list[Part[Rate]]] = {}
    for part in comparison.rates:
        side, rate = (comparison.new, part.new) if part.new else (comparison.old, part.old)
        if rate and rate.code in listed:
            tables.setdefault(listed[rate.code], []).append(part)
        elif rate and not side.states(rate):
            tables.setdefault(rest, []).append(part)
    return tables


def _plain(cells: Iterable[str]) -> list[Cell]:
    return [[Run(cell)] if cell else [] for cell in cells]


def _kind(lines: Sequence[Line]) -> Literal["text", "table", "figures"]:
    others = [cell for line in lines for cell in line.cells[1:]]
    if not others:
        return "text"
    is_narrow = max(map(len, others)) <= WIDEST_FIGURE and all(len(line.cells) <= 5 for line in lines)
    is_priced = any(_FIGURE.match(cell) for cell in others) and any(
        re.search("[A-Za-z]{3}", line.cells[0]) for line in lines
    )
    return "figures" if is_narrow and is_priced and lines[0].cells[1:2] != ("Revision",) else "table"
