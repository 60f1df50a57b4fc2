"""What the check of a received bill finds."""

from dataclasses import dataclass, field
from decimal import Decimal

from accesstariff.core.values.money import ZERO, dollars, total


@dataclass(frozen=True)
class Repeat:
    """Equal lines. They may be equal circuits, or one charge billed again, so they are never claimed."""

    rate: str
    rows: list[int]
    amount: Decimal  # of each

    @property
    def extra(self) -> Decimal:
        return self.amount * (len(self.rows) - 1)


@dataclass(frozen=True)
class MinutesCompared:
    """In one direction, as the sender names it."""

    direction: str
    rate: str  # the one that is charged on the most minutes
    billed: Decimal
    is_partial: bool  # the bill does not show every jurisdiction's minutes
    ours: Decimal
    allowed: Decimal  # for rounding, and for two switches' clocks

    @property
    def excess(self) -> Decimal:
        return self.billed - self.ours

    @property
    def is_over(self) -> bool:
        return self.excess > self.allowed


@dataclass(frozen=True)
class Fault:
    kind: str  # Arithmetic, Rate, Mileage or Jurisdiction
    where: str
    message: str
    overcharge: Decimal | None  # None while a price that it needs is missing

    @property
    def worth(self) -> str:
        return "not priced" if self.overcharge is None else dollars(self.overcharge)


@dataclass
class Result:
    billed: Decimal
    faults: list[Fault] = field(default_factory=list)
    unchecked: dict[str, set[int]] = field(default_factory=dict)  # rows, by what is missing
    repeats: list[Repeat] = field(default_factory=list)
    minutes: list[MinutesCompared] = field(default_factory=list)
    calls_note: str = ""  # whose calls the minutes were compared with, or why they were not

    def add(self, part: "Result") -> None:
        self.faults += part.faults
        for missing, rows in part.unchecked.items():
            self.unchecked.setdefault(missing, set()).update(rows)

    @property
    def has_excess_minutes(self) -> bool:
        return any(each.is_over for each in self.minutes)

    @property
    def overcharge(self) -> Decimal:
        return total(fault.overcharge or ZERO for fault in self.faults)

    @property
    def unchecked_rows(self) -> list[tuple[str, list[int]]]:
        return [(missing, sorted(rows)) for missing, rows in self.unchecked.items()]

    @property
    def owed(self) -> Decimal:
        return self.billed - self.overcharge
