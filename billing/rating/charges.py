"""A quantity of one rate in one group of calls, before it becomes a line."""

from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from billing.rating.groups import Group
from billing.rating.lines import UnitPrice, product
from billing.rating.split import Split
from billing.rating.transport import Site
from billing.usage.rules.totals import CallFilter
from carriers.tariffs.rules.book import FiledRate
from carriers.tariffs.rules.multipliers import Multiplier


class UsageCharge(NamedTuple):
    group: Group
    rate: FiledRate
    unit: str
    jurisdiction: str
    band: str
    segment: Site | None  # of a route
    split: Split
    price: UnitPrice
    multipliers: tuple[Multiplier, ...]
    calls: CallFilter

    @property
    def quantity(self) -> Decimal | Fraction:
        return self.split.quantities[self.jurisdiction]

    @property
    def exact(self) -> Fraction:
        return product(self.quantity, self.price.each, *(each.value for each in self.multipliers))
