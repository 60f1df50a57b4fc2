"""Crediting a period's outages: each service for a month at most, and each cause above the floor."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from fractions import Fraction

from accesstariff.core.values.money import total
from billing.rating.lines import Line, Section
from billing.rating.shares import Share, circuit_heading, formula_line
from billing.rating.split import INTERSTATE, INTRASTATE, Splitter
from carriers.jurisdiction.rules.factors import FactorSet
from carriers.orders.rules.calculation import Calculation, money
from carriers.orders.rules.elements import Element
from carriers.orders.rules.interruptions import Interruption, failures
from carriers.orders.rules.outages import duration, under_floor
from carriers.orders.rules.prices import PriceList
from carriers.tariffs.rules.book import RateBook


@dataclass(frozen=True)
class Downtime:
    """What one outage earns on one circuit, before the monthly cap and the floor."""

    key: str
    origin: tuple[str, int]
    ticket: str
    circuit: str
    reported_date: date
    minutes: int
    credit: Calculation
    # A month's charge for each part that is capped by itself: by a service's id, or by a circuit's name.
    monthly: Mapping[int, Fraction] | Mapping[str, Fraction]
    is_dedicated: bool = False
    is_split: bool = False
    feature_group: str = ""
    is_interstate: bool = False
    piu_scope: str = ""

    @property
    def cause(self) -> Hashable:
        return self.ticket or self.origin


def service_downtimes(
    outages: Iterable[Interruption], services: Sequence[Element], prices: PriceList, factors: FactorSet
) -> list[Downtime]:
    reported = {factor.scope for factor in factors.factors}
    return [
        Downtime(
            key=f"outage|{outage.id}|{min(failure.monthly)}",
            origin=("orders_outage_change", outage.id),
            ticket=outage.ticket,
            circuit=failure.circuit,
            reported_date=outage.reported_date,
            minutes=outage.minutes,
            credit=failure.credit,
            monthly=failure.monthly,
            is_dedicated=failure.is_dedicated,
            is_split=failure.is_split,
            feature_group=failure.feature_group,
            is_interstate=failure.is_interstate,
            piu_scope=failure.piu_scope,
        )
        for outage in outages
        for failure in failures(prices, outage, services, reported)
    ]


def credit_lines(downtimes: Sequence[Downtime], closing: Splitter) -> list[Line]:
    """Each tariff has its own cap and floor. `closing` has the factors of the bill that closes the period."""
    book = closing.book
    lines = _credit_lines([each for each in downtimes if not each.is_interstate], closing, book)
    if book.interstate_book:
        lines += _credit_lines(
            [each for each in downtimes if each.is_interstate], closing, book.interstate_book
        )
    return lines


def _credit_lines(downtimes: Iterable[Downtime], closing: Splitter, book: RateBook) -> list[Line]:
    earning = [downtime for downtime in downtimes if downtime.credit.exact]
    by_cause: dict[Hashable, list[Line]] = defaultdict(list)
    for downtime, credit in _capped(earning):
        by_cause[downtime.cause].append(_line(downtime, credit, closing))
    for cause, lines in by_cause.items():
        credited = -total(line.amount for line in lines)
        if under_floor(book, closing.day, credited):
            # A credit that is not given uses up none of the cap, so start again without it.
            others = [downtime for downtime in earning if downtime.cause != cause]
            return _credit_lines(others, closing, book)
    return [
        line
        for lines in by_cause.values()
        for line in lines
        if line.amount or line.jurisdiction == INTRASTATE
    ]


def _capped(downtimes: Iterable[Downtime]) -> Iterator[tuple[Downtime, Calculation]]:
    credited: dict[Hashable, Fraction] = defaultdict(Fraction)  # months so far, by part
    for downtime in downtimes:
        credit = downtime.credit
        allowed = Fraction(0)
        months = credit.exact / sum(downtime.monthly.values())
        for part, monthly in downtime.monthly.items():
            more = min(months, 1 - credited[part])
            credited[part] += more
            allowed += monthly * more
        if allowed != credit.exact:
            step = f"A period's credits are at most a month's charge, which leaves {money(allowed)}."
            credit = replace(credit, exact=allowed, steps=(*credit.steps, step))
        if allowed:
            yield downtime, credit


def _line(downtime: Downtime, credit: Calculation, closing: Splitter) -> Line:
    kind = "dedicated" if downtime.is_dedicated else "switched"
    splitter = replace(
        closing, day=downtime.reported_date, service=downtime.feature_group, own_scope=downtime.piu_scope
    )
    return formula_line(
        replace(credit, exact=-credit.exact),
        Share(INTERSTATE if downtime.is_interstate else INTRASTATE, splitter if downtime.is_split else None),
        section=Section.RECURRING,
        key=downtime.key,
        heading=circuit_heading(downtime.circuit),
        description=f"Outage credit, {kind}, {duration(downtime.minutes)} from {downtime.reported_date}",
        origin=downtime.origin,
    )
