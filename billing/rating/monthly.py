"""Pricing monthly services: in advance, for part months, and up to a minimum period."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction

from accesstariff.core.periods import DAY, Period, add_months, next_monthly
from billing.rating.lines import Line, Multiplier, Section, priced_line
from billing.rating.split import INTRASTATE, Split, Splitter
from billing.rating.transport import transport_multipliers
from carriers.tariffs.book import FiledRate
from carriers.tariffs.terms.billing import MonthlyTerms


@dataclass(frozen=True)
class MonthlyItem:
    id: int
    circuit: str
    rate_code: str
    quantity: Decimal
    start: date
    last: date | None = None
    miles: int | None = None
    ends: int | None = None
    billing_percent: Decimal = Decimal(100)
    is_certified_interstate: bool = False


@dataclass(frozen=True)
class Cycle:
    """Where a bill stands among an account's bills."""

    period: Period
    next_period: Period
    bill_day: int
    is_first: bool
    is_federal_government: bool


def price_service(item: MonthlyItem, cycle: Cycle, now: Splitter, before: Splitter) -> Iterator[Line]:
    """`now` has this bill's book and factors, and `before` those of the bill that opened the period."""
    if item.is_certified_interstate:
        return
    period, last = cycle.period, item.last or date.max - DAY
    terms = now.book.terms(MonthlyTerms, period.end) or MonthlyTerms()
    in_arrears = cycle.is_federal_government and terms.federal_in_arrears
    if item.start < period.end and last >= period.start:
        served = Period(max(item.start, period.start), min(last + DAY, period.end))
        # No bill opens the first period: only what is older than the account was paid, elsewhere.
        was_paid = (
            item.start < period.start if cycle.is_first else item.start <= period.start and not in_arrears
        )
        if not was_paid:
            part = "in arrears" if served == period else "part month"
            yield _line(item, part, served, _months(served, period), replace(now, day=served.start))
        elif unused := _months(period, period) - _months(served, period):
            yield _line(item, "unused days", Period(served.end, period.end), -unused, before)
        if last in period:
            on_leaving = replace(now, day=last)
            minimum = now.book.rate(item.rate_code, last).applies.minimum_months
            owed = (terms.minimum_months if minimum is None else minimum) - _months_served(item, last, cycle)
            if owed > 0:
                yield _line(item, "rest of the minimum period", None, owed, on_leaving)
    if item.start <= period.end <= last and not in_arrears:
        ahead = cycle.next_period
        yield _line(item, "in advance", ahead, _months(ahead, ahead), now)


def intrastate_quantity(quantity: Decimal, rate: FiledRate, splitter: Splitter) -> Split:
    if "special-access" in rate.applies or "unsplit" in rate.applies:
        return Split({INTRASTATE: quantity}, (), ())
    return splitter.facility(quantity)


def _months(served: Period, period: Period) -> Fraction:
    """Days over 30, and a whole period is one month unless a new bill day has shortened it."""
    whole = Fraction(1) if period.days >= 28 else Fraction(period.days, 30)
    return whole if served == period else min(Fraction(served.days, 30), whole)


def _months_served(item: MonthlyItem, last: date, cycle: Cycle) -> Fraction:
    months, day = Fraction(0), item.start
    while day <= last:
        end = next_monthly(day, cycle.bill_day)
        months += _months(Period(day, min(end, last + DAY)), Period(add_months(end, -1, cycle.bill_day), end))
        day = end
    return months


def _line(item: MonthlyItem, part: str, days: Period | None, months: Fraction, splitter: Splitter) -> Line:
    price = splitter.book.price(item.rate_code, splitter.day)
    split = intrastate_quantity(item.quantity, price.rate, splitter)
    multipliers = transport_multipliers(
        price.rate.applies, miles=item.miles, ends=item.ends, billing_percent=item.billing_percent
    )
    if item.miles == 0 and price.rate.applies.is_transmission:
        multipliers = (Multiplier(Fraction(0), "0 mi"),)
    if months != 1:
        words = f"{months} months" if months.denominator == 1 else f"{months * 30}/30"
        multipliers += (Multiplier(months, words),)
    return priced_line(
        price=price,
        quantity=split.quantities[INTRASTATE],
        multipliers=multipliers,
        steps=split.steps,
        factors=split.factors,
        section=Section.RECURRING,
        key=f"service|{item.id}|{part}",
        heading=f"Circuit {item.circuit}" if item.circuit else "Account",
        description=f"{price.rate.name}, {part}" + (f", {days}" if days else ""),
        period=days,
        jurisdiction=INTRASTATE,
        origin=("orders_service_change", item.id),
    )
