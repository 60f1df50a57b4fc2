from dataclasses import dataclass, field
from decimal import Decimal

Figure = int | Decimal


@dataclass(frozen=True)
class Row:
    name: str
    whole: Figure
    parts: list[Figure]
    link: str = ""

    @property
    def difference(self) -> Figure:
        return self.whole - sum(self.parts)

    @property
    def figures(self) -> list[Decimal]:
        return [Decimal(figure) for figure in (self.whole, *self.parts, self.difference)]


@dataclass(frozen=True)
class Equation:
    """In each row, a whole that must equal the sum of its parts."""

    title: str
    columns: list[str]  # of the name, the whole and each part
    rows: list[Row] = field(default_factory=list)
    note: str = ""
    is_money: bool = False

    @property
    def holds(self) -> bool:
        return not any(row.difference for row in self.rows)

    @property
    def total(self) -> Row:
        parts = [sum(row.parts[at] for row in self.rows) for at in range(len(self.columns) - 2)]
        return Row("Total", sum(row.whole for row in self.rows), parts)

    @property
    def words(self) -> str:
        return f"{self.columns[1]} = {' + '.join(self.columns[2:]).lower()}"
