"""Pricing monthly services: in advance, for part months, and for leaving early."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from fractions import Fraction
from typing import Any

from accesstariff.core.values import wanted
from accesstariff.core.values.periods import DAY, Period
from billing.rating.keys import MonthlyPart, service_key, voip_key
from billing.rating.lines import Line, Section, Step, UnitPrice, priced_line
from billing.rating.shares import Share, Uncharged, check_has_interstate_rate, circuit_heading, formula_line
from billing.rating.split import INTERSTATE, INTRASTATE, Splitter
from billing.rating.voip_credit import voip_credit
from carriers.orders.rules.coverage import piu_scope
from carriers.orders.rules.elements import Element, monthly_charge
from carriers.orders.rules.leaving import exemption_credit, leaving_charge
from carriers.orders.rules.prices import PriceList
from carriers.tariffs.rules.book import RateBook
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


@dataclass(frozen=True)
class ServicePricer:
    """Prices one jurisdiction's share of services.

    `closing` has this bill's factors, and `opening` those of the bill that opened the period. `ahead` is the
    book of the next period, because an account may gain or lose one of its tariffs with it.
    """

    jurisdiction: str
    cycle: Cycle
    prices: PriceList
    ahead: RateBook
    closing: Splitter
    opening: Splitter

    def lines(self, service: Element, uncharged: Uncharged) -> Iterator[Line]:
        period = self.cycle.period
        scope = piu_scope(self.prices.book, service.rate_code, service.interstate_rate_code, period.end)
        closing = self.closing
        if service.feature_group or scope:
            closing = replace(closing, service=service.feature_group, own_scope=scope)
        own = self._charging(self.prices.book)
        terms = (own or self.prices.book).terms(MonthlyTerms, period.end) or MonthlyTerms()
        in_arrears = self.cycle.is_federal_government and terms.federal_in_arrears
        for part in service.parts(period):
            start = part.start_date
            last = part.end_date or date.max - DAY
            if own and max(start, period.start) <= min(last, period.last):
                yield from self._for_days_served(part, closing, in_arrears=in_arrears)
            if start <= period.end <= last and not in_arrears:
                yield from self._in_advance(part, closing, uncharged)

    def _charging(self, book: RateBook) -> RateBook | None:
        return book.interstate_book if self.jurisdiction == INTERSTATE else book.state_book

    def _for_days_served(self, part: Element, closing: Splitter, *, in_arrears: bool) -> Iterator[Line]:
        period = self.cycle.period
        book = self.prices.book
        last = part.end_date or date.max - DAY
        served = Period(max(part.start_date, period.start), min(last + DAY, period.end))
        months = _months(served, period)
        unused_months = _months(period, period) - months
        if not _was_billed_in_advance(part.start_date, self.cycle, in_arrears):
            name = MonthlyPart.IN_ARREARS if served == period else MonthlyPart.PART_MONTH
            yield from self._line(part, name, served, months, book, replace(closing, day=served.start))
        elif unused_months:
            unused = Period(served.end, period.end)
            opening = replace(self.opening, service=closing.service, own_scope=closing.own_scope)
            yield from self._line(part, MonthlyPart.UNUSED_DAYS, unused, -unused_months, book, opening)
        if last in period:
            yield from self._on_leaving(part, replace(closing, day=last))

    def _in_advance(self, part: Element, closing: Splitter, uncharged: Uncharged) -> Iterator[Line]:
        days = self.cycle.next_period
        book = self.ahead
        if self.jurisdiction == INTRASTATE and book.state_book and self.prices.book.state_book:
            # A new state tariff starts with usage.
            book = replace(self.prices.book, interstate=book.interstate)
        if self._charging(book):
            yield from self._line(part, MonthlyPart.IN_ADVANCE, days, _months(days, days), book, closing)
        elif share := Share.of(self.jurisdiction, part.coverage(book, closing.day), closing):
            rate = book.on(closing.day).rates.get(part.rate_code)
            uncharged.add(share, rate.name if rate else part.rate_code, part.quantity)

    def _share(
        self, part: Element, book: RateBook, splitter: Splitter
    ) -> tuple[Share, PriceList, Element] | None:
        """Its share, with the prices for it and the service as they name it. None if it has no share."""
        share = Share.of(self.jurisdiction, part.coverage(book, splitter.day), splitter)
        if share is None or share.is_nothing:
            return None
        prices = replace(self.prices, book=book)
        if self.jurisdiction == INTERSTATE:
            part = part.as_interstate
            check_has_interstate_rate(
                prices.interstate.book, part.rate_code, splitter.day, wanted.Certificate(part.id)
            )
            return share, prices.interstate, part
        return share, prices, part

    def _line(
        self,
        part: Element,
        name: MonthlyPart,
        days: Period,
        months: Fraction,
        book: RateBook,
        splitter: Splitter,
    ) -> Iterator[Line]:
        found = self._share(part, book, splitter)
        if found is None:
            return
        share, prices, part = found
        monthly = monthly_charge(prices, part, splitter.day)
        price = UnitPrice(monthly.price)
        split = share.split(part.quantity)
        multipliers = monthly.multipliers
        if months != 1:
            words = f"{months} months" if months.denominator == 1 else f"{months * 30}/30"
            multipliers += (Multiplier(months, words),)
        yield priced_line(
            key=share.key(_key(part, name)),
            price=price,
            quantity=split.quantities[self.jurisdiction],
            multipliers=multipliers,
            steps=(*(Step("Terms", note) for note in monthly.notes), *split.steps),
            factors=split.factors,
            description=f"{price.name}, {WORDING[name]}, {days}",
            period=days,
            jurisdiction=self.jurisdiction,
            **_shared_fields(part),
        )
        if self.jurisdiction == INTRASTATE and (
            credit := voip_credit(prices, part, monthly, months, splitter)
        ):
            pvu, result = credit
            line = formula_line(
                result,
                share,
                key=voip_key(_key(part, name)),
                description=f"{price.name}, VoIP credit, {days}",
                period=days,
                rate_code=part.rate_code,
                usoc=monthly.price.rate.usoc,
                **_shared_fields(part),
            )
            yield replace(line, factors=(*line.factors, pvu))

    def _on_leaving(self, part: Element, splitter: Splitter) -> Iterator[Line]:
        found = self._share(part, self.prices.book, splitter)
        if found is None:
            return
        share, prices, part = found
        rate = prices.book.rate(part.rate_code, splitter.day)
        for named in (leaving_charge(prices, part, self.cycle.bill_day), exemption_credit(prices, part)):
            if named is None:
                continue
            word, result = named
            name = MonthlyPart(word)
            yield formula_line(
                result,
                share,
                key=_key(part, name),
                description=f"{rate.name}, {WORDING[name]}",
                rate_code=rate.code,
                usoc=rate.usoc,
                **_shared_fields(part),
            )


def _was_billed_in_advance(start: date, cycle: Cycle, in_arrears: bool) -> bool:
    if cycle.is_first:
        # No bill opens the first period: only what is older than the account was paid, elsewhere.
        return start < cycle.period.start
    return start <= cycle.period.start and not in_arrears


def _months(served: Period, period: Period) -> Fraction:
    """Days over 30, and a whole period is one month unless a new bill day has shortened it."""
    whole = Fraction(1) if period.days >= 28 else Fraction(period.days, 30)
    return whole if served == period else min(Fraction(served.days, 30), whole)


def _key(part: Element, name: MonthlyPart) -> str:
    return service_key(part.id, name, part.ended_by.id if part.ended_by else None)


def _shared_fields(part: Element) -> dict[str, Any]:
    return {
        "section": Section.RECURRING,
        "heading": circuit_heading(part.circuit),
        "origin": ("orders_service_change", part.id),
    }
