"""The lines of a received bill, and reading them from a file."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from pathlib import Path

from accesstariff.core.tables.reading import Row, read_grids
from accesstariff.core.values import cells
from accesstariff.core.values.errors import Refusal
from billing.rating.split import INTRASTATE, JURISDICTIONS
from carriers.tariffs.rules.dimensions import Dimension

COLUMNS = ("rate", "quantity", "price", "amount")
OPTIONAL = (
    *("jurisdiction", "traffic", "date", "off_peak", "months", "whole_quantity"),
    *("office", "far_office", "miles", "ends", "billing_percent"),
    *("circuit", "multiplier", "negotiated"),
)
TOTALS = {"total", "totals", "subtotal", "grand_total"}  # a row with such a cell is no line
MOST_LINES = 20_000
LARGEST = 10**10


@dataclass(frozen=True)
class Transport:
    miles: int | None = None
    ends: int | None = None
    billing_percent: Decimal = Decimal(100)


@dataclass(frozen=True)
class Element:
    """What a line charges for. Lines that differ only in jurisdiction share one."""

    rate: str
    traffic: str = ""
    day: date | None = None
    is_off_peak: bool = False
    months: Decimal = Decimal(1)
    office: str = ""
    far_office: str = ""
    transport: Transport = Transport()
    circuit: str = ""
    multiplier: Decimal = Decimal(1)  # any other, such as a term's discount
    is_negotiated: bool = False
    is_lump_sum: bool = False  # such as a tax, which has no quantity and price


@dataclass(frozen=True)
class BilledLine:
    row: int
    element: Element
    jurisdiction: str
    quantity: Decimal
    price: Decimal
    amount: Decimal
    whole_quantity: Decimal | None = None  # of all jurisdictions together


def lines_read(path: Path, notes: list[str] | None = None) -> list[BilledLine]:
    """What a workbook hides is told in `notes`."""
    grids = read_grids(path)
    if not grids:
        raise Refusal(f"{path.name}: The file is empty.")
    # A workbook may open with a cover sheet.
    grid = max(grids, key=lambda g: any(set(COLUMNS) <= set(map(cells.slug, line)) for line in g.lines))
    lines = [_line(row) for row in grid.rows(COLUMNS) if not _is_total(row)]
    if not 0 < len(lines) <= MOST_LINES:
        raise Refusal(f"{grid.source}: A bill needs from 1 to {MOST_LINES:,} lines.")
    if notes is not None:
        notes += grid.notes
    return lines


def _is_total(row: Row) -> bool:
    """“Total usage” has no price, and must not pass for a lump sum."""
    if not TOTALS.isdisjoint(map(cells.slug, row.cells.values())):
        return True
    return not row.cells["price"] and not TOTALS.isdisjoint(cells.slug(row.cells["rate"]).split("_"))


def _line(row: Row) -> BilledLine:
    percent = row.optional("billing_percent", cells.percent)
    months = row.optional("months", _bounded(_ratio))
    multiplier = row.optional("multiplier", _bounded(_ratio))
    amount = row.get("amount", _bounded(cells.money))
    is_lump_sum = not (row.cells["quantity"] or row.cells["price"])
    return BilledLine(
        row=row.number,
        element=Element(
            rate=row.get("rate", str.lower),
            traffic=row.optional("traffic", cells.one_of(list(Dimension.TRAFFIC.meanings))) or "",
            day=row.optional("date", cells.day),
            is_off_peak=bool(row.optional("off_peak", cells.yes_no)),
            months=Decimal(1) if months is None else months,
            office=row.optional("office", cells.code) or "",
            far_office=row.optional("far_office", cells.code) or "",
            transport=Transport(
                row.optional("miles", _count),
                row.optional("ends", _count),
                Decimal(100) if percent is None else percent,
            ),
            circuit=row.optional("circuit", cells.code) or "",
            multiplier=Decimal(1) if multiplier is None else multiplier,
            is_negotiated=bool(row.optional("negotiated", cells.yes_no)),
            is_lump_sum=is_lump_sum,
        ),
        jurisdiction=row.optional("jurisdiction", cells.one_of(list(JURISDICTIONS))) or INTRASTATE,
        quantity=Decimal(1) if is_lump_sum else row.get("quantity", _bounded(cells.number)),
        price=amount if is_lump_sum else row.get("price", _bounded(cells.price)),
        amount=amount,
        whole_quantity=row.optional("whole_quantity", _bounded(cells.number)),
    )


def _bounded(parse: cells.Parser[Decimal]) -> cells.Parser[Decimal]:
    def bounded(text: str) -> Decimal:
        if abs(value := parse(text)) >= LARGEST:
            raise ValueError(f"“{text}” is too large.")
        return value

    return bounded


def _ratio(text: str) -> Decimal:
    """Such as 0.5, 90% or 11/30."""
    if text.endswith("%"):
        return cells.number(text[:-1].strip()).scaleb(-2)
    above, slash, below = text.partition("/")
    divisor = cells.number(below.strip()) if slash else 1
    if not divisor:
        raise ValueError(f"“{text}” divides by zero.")
    return cells.number(above.strip()) / divisor


def _count(text: str) -> int:
    count = cells.whole(text)
    if not 0 <= count < 100_000:
        raise ValueError(f"“{text}” is not from 0 to 99,999.")
    return count
