"""What something done once costs."""

from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction

from accesstariff.core.values.errors import Missing
from accesstariff.core.values.money import dollars, figure, share
from accesstariff.core.values.wanted import Wanted
from carriers.orders.rules.calculation import Calculation, calculated, money
from carriers.orders.rules.coverage import Coverage, rate_coverage
from carriers.orders.rules.prices import PriceList
from carriers.tariffs.rules.book import RateBook
from carriers.tariffs.rules.multipliers import unit_multipliers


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
    interstate_rate_code: str = ""  # if it is not `rate_code`
    is_interstate: bool = False
    # Each tariff has its own formulas, so what one of them gave is only for that tariff's share.
    only: Coverage | None = None
    is_monthly: bool = False  # a month's count, such as of lines

    @property
    def charge_id(self) -> int | None:
        """None if it comes from another kind of record, such as a monthly count."""
        return self.origin[1] if self.origin and self.origin[0] == "orders_charge_change" else None

    def coverage(self, book: RateBook) -> Coverage:
        if self.is_interstate:
            return Coverage.INTERSTATE
        if self.is_intrastate:
            return Coverage.INTRASTATE
        if self.fixed:
            return Coverage.SPLIT
        return rate_coverage(book, self.rate_code, self.interstate_rate_code, self.day)

    @property
    def as_interstate(self) -> "OneTime":
        """With the code by which the interstate tariff prices it."""
        return replace(self, rate_code=self.interstate_rate_code or self.rate_code)

    def _under(self, prices: PriceList) -> tuple[PriceList, str]:
        """The prices of the tariff that it mainly comes under, and its code there."""
        if prices.book.is_interstate or self.coverage(prices.book) is Coverage.INTERSTATE:
            return prices.interstate, self.as_interstate.rate_code
        return prices, self.rate_code

    def name(self, prices: PriceList) -> str:
        self._refuse_gap()
        if self.fixed:
            return self.description
        prices, code = self._under(prices)
        rate = prices.book.rate(code, self.day).name
        return f"{rate}, {self.description}" if self.description else rate

    def calculate(self, prices: PriceList) -> Calculation:
        self._refuse_gap()
        if self.fixed:
            return self.fixed
        prices, code = self._under(prices)
        price = prices.price(code, self.circuit, self.day)
        owed = Fraction(self.quantity) * share(self.percent) * Fraction(price.amount)
        part = "" if self.percent == 100 else f" × {figure(self.percent)}%"
        for multiplier in unit_multipliers(price.rate.applies):
            owed *= multiplier.value
            part += f" × {multiplier.words}"
        return calculated(
            owed,
            price.rate.citation,
            *self.steps,
            *prices.notes(code, self.circuit, self.day),
            f"{figure(self.quantity)} × {dollars(price.amount)}{part} = {money(owed)}",
        )

    def _refuse_gap(self) -> None:
        if gap := self.gap:
            raise Missing(gap.reason, gap.wanted)
