"""What something done once costs."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction

from accesstariff.core.values.errors import Missing
from accesstariff.core.values.money import dollars, figure, share
from accesstariff.core.values.wanted import Wanted
from carriers.orders.rules.calculation import Calculation, calculated, money
from carriers.orders.rules.prices import PriceList


@dataclass(frozen=True)
class Gap:
    """Why a formula cannot be worked out, and what it needs."""

    reason: str
    wanted: Wanted


@dataclass(frozen=True)
class OneTime:
    """A quantity of a rate, or else an amount that is already `fixed` by a formula or a schedule."""

    key: str
    origin: tuple[str, int]  # a name in `ORIGINS`, and the id of its record
    day: date
    description: str
    circuit: str = ""
    rate_code: str = ""
    quantity: Decimal = Decimal(1)
    percent: Decimal = Decimal(100)
    steps: tuple[str, ...] = ()
    is_intrastate: bool = False
    fixed: Calculation | None = None
    gap: Gap | None = None
    feature_group: str = ""  # whose PIU splits it

    def name(self, prices: PriceList) -> str:
        self._refuse_gap()
        if self.fixed:
            return self.description
        rate = prices.book.rate(self.rate_code, self.day).name
        return f"{rate}, {self.description}" if self.description else rate

    def calculate(self, prices: PriceList) -> Calculation:
        self._refuse_gap()
        if self.fixed:
            return self.fixed
        price = prices.price(self.rate_code, self.circuit, self.day)
        owed = Fraction(self.quantity) * share(self.percent) * Fraction(price.amount)
        part = "" if self.percent == 100 else f" × {figure(self.percent)}%"
        return calculated(
            owed,
            price.rate.citation,
            *self.steps,
            *prices.notes(self.rate_code, self.circuit, self.day),
            f"{figure(self.quantity)} × {dollars(price.amount)}{part} = {money(owed)}",
        )

    def _refuse_gap(self) -> None:
        if gap := self.gap:
            raise Missing(gap.reason, gap.wanted)
