"""Pricing one billing period of one account."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import partial

from accesstariff.core.values.errors import Gaps
from billing.rating.groups import OfficeUsage
from billing.rating.line_outages import line_downtimes
from billing.rating.lines import Line
from billing.rating.monthly import Cycle, ServicePricer
from billing.rating.one_time import price_charge, with_its_circuit
from billing.rating.outages import Downtime, credit_lines, service_downtimes
from billing.rating.shared_sums import SharedSum, shared_lines
from billing.rating.shares import Uncharged
from billing.rating.single_bill import carried_usage, charged_for, joint_book
from billing.rating.split import INTERSTATE, INTRASTATE, Splitter
from billing.rating.usage import Summary, price_usage
from billing.summaries.rules.assumed import LinesOut
from billing.summaries.rules.meet_points import CompanyShare
from billing.summaries.rules.resale import Resale
from carriers.jurisdiction.rules.factors import FactorSet
from carriers.orders.rules.elements import Element
from carriers.orders.rules.interruptions import Interruption
from carriers.orders.rules.one_time import OneTime
from carriers.orders.rules.prices import Agreement, PriceList
from carriers.tariffs.rules.book import RateBook


@dataclass(frozen=True)
class PeriodFacts:
    """All that a period's charges depend on. Equal facts, under equal tariffs, give equal lines."""

    account_id: int
    cycle: Cycle
    bills_interstate: bool
    factors: FactorSet
    opening_factors: FactorSet  # of the bill that charged this period in advance
    usage: tuple[OfficeUsage, ...]
    services: tuple[Element, ...]
    charges: tuple[OneTime, ...]
    outages: tuple[Interruption, ...]
    agreements: tuple[Agreement, ...]
    tariff_code: str
    book: RateBook = field(repr=False)
    resales: tuple[Resale, ...] = ()
    shares: tuple[CompanyShare, ...] = ()
    lines_out: tuple[LinesOut, ...] = ()
    shared_sums: tuple[SharedSum, ...] = ()
    next_book: RateBook | None = field(default=None, repr=False)  # if the next period has other tariffs


@dataclass(frozen=True)
class PricedPeriod:
    lines: list[Line]
    summary: Summary
    notes: list[tuple[str, str]] = field(default_factory=list)  # on the shares that are not charged


def price_period(facts: PeriodFacts) -> PricedPeriod:
    """Raises `Missing`, with everything that is lacking, if the period cannot be priced whole."""
    period = facts.cycle.period
    gaps = Gaps()
    closing = Splitter(facts.account_id, facts.book, facts.factors, period.end)
    opening = Splitter(facts.account_id, facts.book, facts.opening_factors, period.start)
    prices = PriceList(facts.account_id, facts.book, facts.agreements)
    lines: list[Line] = []
    uncharged = Uncharged()
    pricers = [
        ServicePricer(jurisdiction, facts.cycle, prices, facts.next_book or facts.book, closing, opening)
        for jurisdiction in (INTRASTATE, INTERSTATE)
    ]
    for service in facts.services:
        for pricer in pricers:
            with gaps.noting():
                lines += pricer.lines(service, uncharged)
    downtimes: list[Downtime] = []
    with gaps.noting():
        downtimes += service_downtimes(facts.outages, facts.services, prices, facts.factors)
    charges = []
    for charge in facts.charges:
        if facts.book.interstate_book:
            charge = with_its_circuit(charge, facts.services)
        charges += price_charge(charge, prices, closing, uncharged, gaps)
    price = partial(
        price_usage,
        account_id=facts.account_id,
        factors=facts.factors,
        bills_interstate=facts.bills_interstate or facts.book.interstate_book is not None,
        gaps=gaps,
    )

    def usage_lines(usage: Iterable[OfficeUsage], book: RateBook = facts.book) -> list[Line]:
        priced, _ = price(usage, book=book, agreements=facts.agreements if book is facts.book else ())
        return priced

    usage, summary = price(facts.usage, book=facts.book, resales=facts.resales, agreements=facts.agreements)
    for shared in facts.shared_sums:
        with gaps.noting():
            usage += shared_lines(shared, facts.usage, period, prices)
    with gaps.noting():
        downtimes += line_downtimes(facts.lines_out, facts.usage, usage_lines, facts.book)
    with gaps.noting():
        lines += credit_lines(downtimes, closing)  # both kinds at once, because they may share a ticket
    for share in facts.shares:
        their_lines = usage_lines(carried_usage(share, facts.usage), joint_book(share, facts.book))
        usage += [charged_for(share, line) for line in their_lines]
    gaps.check()
    return PricedPeriod(lines + charges + usage, summary, uncharged.notes())
