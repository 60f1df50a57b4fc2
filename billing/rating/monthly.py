"""Pricing monthly services: in advance, for part months, and for leaving early."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from fractions import Fraction
from typing import Any

from accesstariff.core.values.periods import DAY, Period
from billing.rating.keys import MonthlyPart, service_key
from billing.rating.lines import Line, Section, Step, UnitPrice, priced_line
from billing.rating.shares import circuit_heading, formula_line, intrastate_quantity
from billing.rating.split import INTRASTATE, Splitter
from carriers.orders.rules.elements import Element, monthly_charge
from carriers.orders.rules.items import is_split
from carriers.orders.rules.leaving import exemption_credit, leaving_charge
from carriers.orders.rules.prices import PriceList
from carriers.tariffs.rules.multipliers import Multiplier
from carriers.tariffs.rules.terms.billing import MonthlyTerms

WORDING = {
    MonthlyPart.IN_ADVANCE: "in advance",
    MonthlyPart.IN_ARREARS: "in arrears",
    MonthlyPart.PART_MONTH: "part month",
    MonthlyPart.UNUSED_DAYS: "unused days",
    MonthlyPart.MINIMUM_PERIOD: "rest of the minimum period",
    MonthlyPart.TERMINATION_LIABILITY: "termination liability",
    MonthlyPart.EXEMPTION: "exempt before its certificate came",
}


@dataclass(frozen=True)
class Cycle:
    """Where a bill stands among an account's bills."""

    period: Period
    next_period: Period
    bill_day: int
    is_first: bool
    is_federal_government: bool


def price_service(
    service: Element, cycle: Cycle, prices: PriceList, closing: Splitter, opening: Splitter
) -> Iterator[Line]:
    """`closing` has this bill's factors, and `opening` those of the bill that opened the period."""
    period = cycle.period
    if service.feature_group:
        closing = replace(closing, service=service.feature_group)
        opening = replace(opening, service=service.feature_group)
    terms = closing.book.terms(MonthlyTerms, period.end) or MonthlyTerms()
    in_arrears = cycle.is_federal_government and terms.federal_in_arrears
    for part in service.parts(period):
        start = part.start_date
        last = part.end_date or date.max - DAY
        if max(start, period.start) <= min(last, period.last):
            served = Period(max(start, period.start), min(last + DAY, period.end))
            months = _months(served, period)
            unused_months = _months(period, period) - months
            if not _was_billed_in_advance(start, cycle, in_arrears):
                name = MonthlyPart.IN_ARREARS if served == period else MonthlyPart.PART_MONTH
                yield _line(part, name, served, months, prices, replace(closing, day=served.start))
            elif unused_months:
                unused = Period(served.end, period.end)
                yield _line(part, MonthlyPart.UNUSED_DAYS, unused, -unused_months, prices, opening)
            if last in period:
                yield from _on_leaving(part, cycle, prices, replace(closing, day=last))
        if start <= period.end <= last and not in_arrears:
            ahead = cycle.next_period
            yield _line(part, MonthlyPart.IN_ADVANCE, ahead, _months(ahead, ahead), prices, closing)


def _was_billed_in_advance(start: date, cycle: Cycle, in_arrears: bool) -> bool:
    if cycle.is_first:
        # No bill opens the first period: only what is older than the account was paid, elsewhere.
        return start < cycle.period.start
    return start <= cycle.period.start and not in_arrears


def _months(served: Period, period: Period) -> Fraction:
    """Days over 30, and a whole period is one month unless a new bill day has shortened it."""
    whole = Fraction(1) if period.days >= 28 else Fraction(period.days, 30)
    return whole if served == period else min(Fraction(served.days, 30), whole)


def _on_leaving(part: Element, cycle: Cycle, prices: PriceList, splitter: Splitter) -> Iterator[Line]:
    rate = prices.book.rate(part.rate_code, splitter.day)
    for named in (leaving_charge(prices, part, cycle.bill_day), exemption_credit(prices, part)):
        if named is None:
            continue
        word, result = named
        name = MonthlyPart(word)
        yield formula_line(
            result,
            splitter if is_split(rate) else None,
            description=f"{rate.name}, {WORDING[name]}",
            rate_code=rate.code,
            **_shared_fields(part, name),
        )


def _line(
    part: Element, name: MonthlyPart, days: Period, months: Fraction, prices: PriceList, splitter: Splitter
) -> Line:
    monthly = monthly_charge(prices, part, splitter.day)
    split = intrastate_quantity(part.quantity, splitter if is_split(monthly.price.rate) else None)
    multipliers = monthly.multipliers
    if months != 1:
        words = f"{months} months" if months.denominator == 1 else f"{months * 30}/30"
        multipliers += (Multiplier(months, words),)
    return priced_line(
        price=UnitPrice(monthly.price),
        quantity=split.quantities[INTRASTATE],
        multipliers=multipliers,
        steps=(*(Step("Terms", note) for note in monthly.notes), *split.steps),
        factors=split.factors,
        description=f"{monthly.price.rate.name}, {WORDING[name]}, {days}",
        period=days,
        jurisdiction=INTRASTATE,
        **_shared_fields(part, name),
    )


def _shared_fields(part: Element, name: MonthlyPart) -> dict[str, Any]:
    return {
        "section": Section.RECURRING,
        "key": service_key(part.id, name, part.ended_by.id if part.ended_by else None),
        "heading": circuit_heading(part.circuit),
        "origin": ("orders_service_change", part.id),
    }
