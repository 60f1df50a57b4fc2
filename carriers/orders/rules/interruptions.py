"""An outage, applied to the services that failed."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date
from fractions import Fraction

from carriers.orders.rules.calculation import Calculation
from carriers.orders.rules.elements import Element, Monthly, is_dedicated, monthly_charge
from carriers.orders.rules.items import is_split
from carriers.orders.rules.outages import outage_credit
from carriers.orders.rules.prices import PriceList
from carriers.tariffs.rules.words import OrderRole


@dataclass(frozen=True)
class Interruption:
    id: int
    reported_date: date
    restored_date: date
    minutes: int
    cause: str
    ticket: str
    service_ids: tuple[int, ...]


@dataclass(frozen=True)
class Failure:
    """Services of one circuit that one rule credits together."""

    circuit: str
    is_dedicated: bool
    is_split: bool
    feature_group: str
    monthly: dict[int, Fraction]  # by service
    credit: Calculation


def failures(prices: PriceList, outage: Interruption, services: Iterable[Element]) -> Iterator[Failure]:
    day = outage.reported_date
    groups: dict[tuple[str, bool, bool, str], dict[int, Monthly]] = defaultdict(dict)
    for service in services:
        is_in_service = service.start_date <= day <= (service.end_date or day)
        if service.id not in outage.service_ids or not is_in_service:
            continue
        monthly = monthly_charge(prices, service.on(day), day)
        if monthly.price.rate.applies.has_role(OrderRole.SURCHARGE):
            continue
        dedicated = is_dedicated(prices, service, day)
        split = is_split(monthly.price.rate)
        feature_group = service.feature_group if split else ""
        groups[service.circuit, dedicated, split, feature_group][service.id] = monthly
    for (circuit, dedicated, split, feature_group), charges in groups.items():
        amounts = {service: monthly.exact for service, monthly in charges.items()}
        credit = outage_credit(
            prices.book,
            day,
            monthly=sum(amounts.values()),
            minutes=outage.minutes,
            is_dedicated=dedicated,
            cause=outage.cause,
        )
        steps = [f"{monthly.price.rate.name}: {monthly.formula} a month." for monthly in charges.values()]
        explained = replace(credit, steps=(*steps, *credit.steps))
        yield Failure(circuit, dedicated, split, feature_group, amounts, explained)
