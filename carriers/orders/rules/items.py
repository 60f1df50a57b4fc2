"""What can be ordered. Rates that name the same item are ordered together."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from carriers.tariffs.rules.book import FiledRate, RateBook
from carriers.tariffs.rules.dimensions import Dimension
from carriers.tariffs.rules.words import OrderRole, Times

_INSTEAD_OF_INSTALLING = {OrderRole.MOVE, OrderRole.REARRANGEMENT, OrderRole.STAND_IN}
_BAND_WORDS = {"over", "miles"}


@dataclass(frozen=True)
class Item:
    code: str
    rates: tuple[FiledRate, ...]

    @property
    def name(self) -> str:
        """The words that the names of its main rates share."""
        monthly_names = [rate.name for rate in self.rates if is_monthly(rate)]
        if not monthly_names:
            return self.rates[0].name
        first, *others = monthly_names
        if not others:
            return first
        shared = set.intersection(*(set(_words(name)) for name in others)) - _BAND_WORDS
        return " ".join(word for word in _words(first) if word in shared) or first

    @property
    def needs_miles(self) -> bool:
        return any(rate.applies.is_transmission for rate in self.rates)

    @property
    def is_only_shared(self) -> bool:
        """Whether of its route only the billing percentage counts."""
        of_route = (rate.applies for rate in self.rates if rate.applies.is_transmission)
        return all(each.band is None and each.times == (Times.BILLING_PERCENT,) for each in of_route)

    def monthly(self, miles: int | None) -> list[FiledRate]:
        return [rate for rate in self._in_band(miles) if is_monthly(rate)]

    def daily(self, miles: int | None) -> list[FiledRate]:
        return [rate for rate in self._in_band(miles) if rate.applies.has_role(OrderRole.DAILY)]

    def one_time(self, miles: int | None, role: OrderRole | None = None) -> list[FiledRate]:
        """Its installation charges, or else those for `role`: move, rearrangement or stand-in."""
        once = (rate for rate in self._in_band(miles) if rate.kind == "nonrecurring")
        wanted = {role} if role else set()
        return [
            rate for rate in once if _INSTEAD_OF_INSTALLING.intersection(rate.applies.order_roles) == wanted
        ]

    def _in_band(self, miles: int | None) -> list[FiledRate]:
        return [rate for rate in self.rates if rate.applies.band is None or miles in rate.applies.band]


def is_monthly(rate: FiledRate) -> bool:
    """Whether a service can have it."""
    applies = rate.applies
    return rate.kind == "monthly" and not (
        applies.has_role(OrderRole.DAILY) or applies.is_counted or applies.basis
    )


def is_counted(rate: FiledRate) -> bool:
    """Whether it can be charged by a quantity that a person enters."""
    return rate.kind not in ("percent", "monthly") or rate.applies.has_role(OrderRole.DAILY)


def is_split(rate: FiledRate) -> bool:
    """Whether a PIU divides it."""
    return rate.applies.is_split


def item_codes(rate: FiledRate) -> tuple[str, ...]:
    return rate.applies.items or (rate.code,)


def order_items(book: RateBook, day: date) -> dict[str, Item]:
    """Everything that an order can name, but for its lines and trunks."""
    return _items([rate for rate in book.on(day).rates.values() if _can_be_ordered(rate)])


def _can_be_ordered(rate: FiledRate) -> bool:
    if rate.applies.has_role(OrderRole.TRUNKS) or rate.unit == "order":
        return False
    return is_monthly(rate) or rate.kind == "nonrecurring" or rate.applies.has_role(OrderRole.DAILY)


def labor_items(book: RateBook, day: date) -> dict[str, Item]:
    return _items([rate for rate in book.on(day).rates.values() if rate.kind == "labor"])


def trunk_item(book: RateBook, day: date, feature_group: str) -> Item:
    rates = (rate for rate in book.on(day).rates.values() if rate.applies.has_role(OrderRole.TRUNKS))
    wanted = f"fg{feature_group.lower()}"
    return Item(
        "trunks", tuple(rate for rate in rates if rate.applies.allows(Dimension.FEATURE_GROUP, wanted))
    )


def units_at(rate: FiledRate, count: Decimal, miles: int | None = None) -> Decimal:
    """How many of `count` units take this rate."""
    if rate.applies.has_role(OrderRole.FIRST):
        count = min(count, Decimal(1))
    elif rate.applies.has_role(OrderRole.ADDITIONAL):
        count = max(count - 1, Decimal(0))
    if Times.MILES in rate.applies.times:
        return count * (miles or 0)
    return count


def _items(rates: list[FiledRate]) -> dict[str, Item]:
    grouped = defaultdict(list)
    for rate in rates:
        for code in item_codes(rate):
            grouped[code].append(rate)
    return {code: Item(code, tuple(own)) for code, own in grouped.items()}


def _words(name: str) -> list[str]:
    return name.replace(",", " ").replace(";", " ").split()
