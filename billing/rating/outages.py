"""Crediting a period's outages: each service for a month at most, and each cause above the floor."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from accesstariff.core.money import total
from billing.rating.lines import Line, Section
from billing.rating.shares import circuit_heading, worked_line
from billing.rating.split import Splitter
from carriers.orders.arithmetic.elements import Element
from carriers.orders.arithmetic.interruptions import Failure, Interruption, failures
from carriers.orders.arithmetic.outages import duration, under_floor
from carriers.orders.arithmetic.prices import PriceList
from carriers.orders.arithmetic.worked import Worked, money


def price_outages(
    outages: Iterable[Interruption], services: Sequence[Element], prices: PriceList, now: Splitter
) -> Iterator[Line]:
    credited: dict[int, Fraction] = defaultdict(Fraction)  # months so far, by service
    by_cause: dict[str | int, list[Line]] = defaultdict(list)
    for outage in outages:
        for failure in failures(prices, outage, services):
            credit = _capped(failure, credited)
            if credit.exact:
                what = f"{'dedicated' if failure.is_dedicated else 'switched'}, {duration(outage.minutes)}"
                by_cause[outage.ticket or outage.id].append(
                    worked_line(
                        replace(credit, exact=-credit.exact),
                        replace(now, day=outage.reported_date) if failure.is_split else None,
                        section=Section.RECURRING,
                        key=f"outage|{outage.id}|{min(failure.monthly)}",
                        heading=circuit_heading(failure.circuit),
                        description=f"Outage credit, {what} from {outage.reported_date}",
                        origin=("orders_outage_change", outage.id),
                    )
                )
    for lines in by_cause.values():
        if not under_floor(prices.book, now.day, -total(line.amount for line in lines)):
            yield from lines


def _capped(failure: Failure, credited: dict[int, Fraction]) -> Worked:
    credit, allowed = failure.credit, Fraction(0)
    months = credit.exact and credit.exact / sum(failure.monthly.values())
    for service, monthly in failure.monthly.items():
        more = min(months, 1 - credited[service])
        credited[service] += more
        allowed += monthly * more
    if allowed == credit.exact:
        return credit
    step = f"A period's credits are at most a month's charge, which leaves {money(allowed)}."
    return replace(credit, exact=allowed, steps=(*credit.steps, step))
