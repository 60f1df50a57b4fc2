"""Pricing one-time charges."""

from dataclasses import replace
from typing import Any

from accesstariff.core.values.money import figure, share
from accesstariff.core.values.periods import DAY, Period
from billing.rating.lines import Line, Section, Step, UnitPrice, priced_line
from billing.rating.shares import circuit_heading, formula_line, intrastate_quantity
from billing.rating.split import INTRASTATE, Splitter
from carriers.orders.rules.items import is_split
from carriers.orders.rules.one_time import OneTime
from carriers.orders.rules.prices import PriceList
from carriers.tariffs.rules.multipliers import Multiplier


def price_charge(item: OneTime, prices: PriceList, closing: Splitter) -> Line:
    """`closing` has the factors of the bill that closes the period."""
    splitter = None if item.is_intrastate else replace(closing, day=item.day, service=item.feature_group)
    fields: dict[str, Any] = {
        "section": Section.ONE_TIME,
        "key": item.key,
        "heading": circuit_heading(item.circuit),
        "description": f"{item.name(prices)}, {item.day}",
        "period": Period(item.day, item.day + DAY),
        "origin": item.origin,
    }
    if item.fixed:
        return formula_line(item.fixed, splitter, **fields)
    price = prices.price(item.rate_code, item.circuit, item.day)
    split = intrastate_quantity(item.quantity, splitter if is_split(price.rate) else None)
    notes = (*item.steps, *prices.notes(item.rate_code, item.circuit, item.day))
    part = Multiplier(share(item.percent), f"{figure(item.percent)}%")
    return priced_line(
        price=UnitPrice(price),
        quantity=split.quantities[INTRASTATE],
        multipliers=() if item.percent == 100 else (part,),
        steps=(*(Step("Working", note) for note in notes), *split.steps),
        factors=split.factors,
        jurisdiction=INTRASTATE,
        **fields,
    )
