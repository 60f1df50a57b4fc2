"""Labor, by the half hour."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from math import ceil

from accesstariff.core.values.errors import Refusal
from accesstariff.core.values.money import figure, share
from carriers.orders.rules.calculation import Calculation, calculated, money
from carriers.orders.rules.items import Item
from carriers.orders.rules.outages import duration
from carriers.orders.rules.prices import percentages
from carriers.tariffs.rules.book import FiledRate, RateBook
from carriers.tariffs.rules.terms.services import EstimateTerms, LaborTerms
from carriers.tariffs.rules.words import LABOR_TIMES, OrderRole


@dataclass(frozen=True)
class HalfHours:
    """What one person's time comes to at one rate."""

    rate: FiledRate
    count: int
    steps: tuple[str, ...]


def half_hours(
    book: RateBook, day: date, item: Item, minutes: Mapping[str, int], *, is_call_out: bool, is_stand_by: bool
) -> list[HalfHours]:
    """`minutes` gives one person's basic time, overtime and premium time, each rounded up by itself."""
    terms = book.required(LaborTerms, day)
    citation = book.cite(LaborTerms, day)
    spent = {time: minutes[time] for time in LABOR_TIMES if minutes.get(time)}
    if not spent:
        raise Refusal("Give the minutes worked.")
    steps = [" and ".join(f"{duration(spent[time])} of {LABOR_TIMES[time]}" for time in spent) + "."]
    free = terms.free_stand_by_minutes
    if is_stand_by and free:
        steps.append(f"The first {duration(free)} of stand-by is free ({citation}).")
        for time, length in spent.items():
            spent[time] = max(length - free, 0)
            free = max(free - length, 0)
    counts = {time: ceil(Fraction(length, 30)) for time, length in spent.items()}
    short = 2 * terms.call_out_hours - sum(counts.values())
    if is_call_out and short > 0 and not is_engineering(item):
        steps.append(f"A call-out counts as at least {terms.call_out_hours} hours ({citation}).")
        last_time = list(counts)[-1]
        counts[last_time] += short
    priced: dict[FiledRate, int] = {}
    for time, count in counts.items():
        for _ in range(count):
            rate = _rate(item, time, OrderRole.ADDITIONAL if priced else OrderRole.FIRST)
            priced[rate] = priced.get(rate, 0) + 1
    return [HalfHours(rate, count, tuple(steps)) for rate, count in priced.items()]


def is_engineering(item: Item) -> bool:
    return any(rate.applies.has_role(OrderRole.ENGINEERING) for rate in item.rates)


def estimate_cap(book: RateBook, day: date, estimate: Decimal) -> Calculation | None:
    """The most that engineering may cost, where the tariff holds it to its estimate."""
    terms = book.terms(EstimateTerms, day)
    if terms is None:
        return None
    overrun, _ = percentages(book, day, terms.rates, terms.percent)
    percent = 100 + overrun
    most = Fraction(estimate) * share(percent)
    step = f"At most {figure(percent)}% of the estimate of {money(estimate)} = {money(most)}"
    return calculated(most, book.cite(EstimateTerms, day), step)


def _rate(item: Item, time: str, place: OrderRole) -> FiledRate:
    # Without a premium rate, work on a day off is overtime.
    times = [time, "overtime"] if time == "premium-time" else [time]
    for wanted in times:
        for rate in item.rates:
            is_for_any_place = not rate.applies.has_role(OrderRole.FIRST, OrderRole.ADDITIONAL)
            is_placed = is_for_any_place or rate.applies.has_role(place)
            if is_placed and rate.applies.allows_labor_time(wanted):
                return rate
    raise Refusal(f"The tariff has no rate for {LABOR_TIMES[time]} on this work ({item.rates[0].citation}).")
