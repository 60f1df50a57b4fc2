"""Pricing one-time charges."""

from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from accesstariff.core.periods import DAY, Period
from billing.rating.lines import Line, Section, priced_line
from billing.rating.monthly import intrastate_quantity
from billing.rating.split import INTRASTATE, Splitter


@dataclass(frozen=True)
class OneTimeItem:
    id: int
    circuit: str
    rate_code: str
    quantity: Decimal
    day: date
    description: str = ""


def price_charge(item: OneTimeItem, splitter: Splitter) -> Line:
    price = splitter.book.price(item.rate_code, item.day)
    split = intrastate_quantity(item.quantity, price.rate, replace(splitter, day=item.day))
    return priced_line(
        price=price,
        quantity=split.quantities[INTRASTATE],
        steps=split.steps,
        factors=split.factors,
        section=Section.ONE_TIME,
        key=f"charge|{item.id}",
        heading=f"Circuit {item.circuit}" if item.circuit else "Account",
        description=", ".join(filter(None, [price.rate.name, item.description, str(item.day)])),
        period=Period(item.day, item.day + DAY),
        jurisdiction=INTRASTATE,
        origin=("orders_charge_change", item.id),
    )
