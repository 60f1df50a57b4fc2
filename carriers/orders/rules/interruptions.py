"""An outage, applied to the services that failed."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date
from fractions import Fraction

from carriers.orders.rules.calculation import Calculation
from carriers.orders.rules.coverage import Coverage, piu_scope
from carriers.orders.rules.elements import Element, Monthly, is_dedicated, monthly_charge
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
    is_interstate: bool = False  # The interstate tariff gives this credit.
    piu_scope: str = ""


def failures(
    prices: PriceList, outage: Interruption, services: Iterable[Element], reported: Collection[str] = ()
) -> Iterator[Failure]:
    """Each of the account's tariffs credits its own share, by its own rule.

    `reported` are the scopes that have a PIU. Services that one of them splits are credited apart.
    """
    day = outage.reported_date
    failed = {
        service: service.coverage(prices.book, day)
        for service in services
        if service.id in outage.service_ids and service.start_date <= day <= (service.end_date or day)
    }
    scopes = {}
    for service in failed:
        scope = piu_scope(prices.book, service.rate_code, service.interstate_rate_code, day)
        scopes[service.id] = scope if scope in reported else ""
    if prices.book.state_book:
        own = {service: each for service, each in failed.items() if each is not Coverage.INTERSTATE}
        yield from _failures(prices, outage, own, scopes)
    if prices.book.interstate_book:
        theirs = {
            service.as_interstate: each for service, each in failed.items() if each is not Coverage.INTRASTATE
        }
        yield from _failures(prices.interstate, outage, theirs, scopes)


def _failures(
    prices: PriceList, outage: Interruption, services: Mapping[Element, Coverage], scopes: Mapping[int, str]
) -> Iterator[Failure]:
    day = outage.reported_date
    groups: dict[tuple[str, bool, bool, str, str], dict[int, Monthly]] = defaultdict(dict)
    for service, coverage in services.items():
        monthly = monthly_charge(prices, service.on(day), day)
        if monthly.price.rate.applies.has_role(OrderRole.SURCHARGE):
            continue
        dedicated = is_dedicated(prices, service, day)
        split = coverage is Coverage.SPLIT
        feature_group = service.feature_group if split else ""
        groups[service.circuit, dedicated, split, feature_group, scopes[service.id]][service.id] = monthly
    for (circuit, dedicated, split, feature_group, scope), charges in groups.items():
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
        if prices.book.is_interstate:
            steps.insert(0, f"Under the interstate tariff {prices.book.code}.")
        explained = replace(credit, steps=(*steps, *credit.steps))
        yield Failure(
            circuit, dedicated, split, feature_group, amounts, explained, prices.book.is_interstate, scope
        )
