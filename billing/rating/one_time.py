"""Pricing one-time charges, and counts that are loaded each month."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from accesstariff.core.values import wanted
from accesstariff.core.values.errors import Gaps
from accesstariff.core.values.money import figure, share
from accesstariff.core.values.periods import DAY, Period
from billing.rating.lines import Line, Section, Step, UnitPrice, priced_line
from billing.rating.shares import Share, Uncharged, check_has_interstate_rate, circuit_heading, formula_line
from billing.rating.split import INTERSTATE, INTRASTATE, Splitter
from carriers.orders.rules.coverage import piu_scope
from carriers.orders.rules.elements import Element
from carriers.orders.rules.one_time import OneTime
from carriers.orders.rules.prices import PriceList
from carriers.tariffs.rules.multipliers import Multiplier, unit_multipliers


def price_charge(
    item: OneTime, prices: PriceList, closing: Splitter, uncharged: Uncharged, gaps: Gaps
) -> list[Line]:
    """A line for each tariff's share. `closing` has the factors of the bill that closes the period."""
    book = prices.book
    scope = piu_scope(book, item.rate_code, item.interstate_rate_code, item.day)
    splitter = replace(closing, day=item.day, service=item.feature_group, own_scope=scope)
    lines = []
    for jurisdiction, own in ((INTRASTATE, book.state_book), (INTERSTATE, book.interstate_book)):
        with gaps.noting():
            part = Share.of(jurisdiction, item.coverage(book), splitter)
            is_for_the_other = item.only is not None and item.only.value != jurisdiction
            if part is None or is_for_the_other or part.is_nothing:
                continue
            if own:
                named = item.as_interstate if jurisdiction == INTERSTATE else item
                if jurisdiction == INTERSTATE and item.charge_id and not item.fixed:
                    check_has_interstate_rate(
                        own, named.rate_code, item.day, wanted.ChargeInputs(item.charge_id)
                    )
                lines.append(_line(named, replace(prices, book=own), part))
            else:
                uncharged.add(part, item.name(prices), Decimal(1) if item.fixed else item.quantity)
    return lines


def with_its_circuit(item: OneTime, services: Sequence[Element]) -> OneTime:
    """A charge on a circuit that is certified interstate is wholly interstate, unless it says otherwise."""
    if not item.circuit or item.is_intrastate or item.only:
        return item
    on_circuit = [each for each in services if each.circuit == item.circuit]
    in_service = [each for each in on_circuit if each.start_date <= item.day and each.on(item.day).quantity]
    # Work may come before a circuit's first day.
    deciding = in_service or on_circuit
    is_certified = bool(deciding) and all(each.is_certified_interstate for each in deciding)
    return replace(item, is_interstate=True) if is_certified else item


def _line(item: OneTime, prices: PriceList, part: Share) -> Line:
    fields: dict[str, Any] = {
        "section": Section.RECURRING if item.is_monthly else Section.ONE_TIME,
        "heading": circuit_heading(item.circuit),
        "description": f"{item.name(prices)}, {item.day}",
        "period": Period(item.day, item.day + DAY),
        "origin": item.origin,
    }
    if item.fixed:
        return formula_line(item.fixed, part, key=item.key, **fields)
    price = prices.price(item.rate_code, item.circuit, item.day)
    if price.contract:
        fields["description"] += ", negotiated price"
    split = part.split(item.quantity)
    notes = (*item.steps, *prices.notes(item.rate_code, item.circuit, item.day))
    multipliers = unit_multipliers(price.rate.applies)
    if item.percent != 100:
        multipliers += (Multiplier(share(item.percent), f"{figure(item.percent)}%"),)
    return priced_line(
        key=part.key(item.key),
        price=UnitPrice(price),
        quantity=split.quantities[part.jurisdiction],
        multipliers=multipliers,
        steps=(*(Step("Working", note) for note in notes), *split.steps),
        factors=split.factors,
        jurisdiction=part.jurisdiction,
        **fields,
    )
