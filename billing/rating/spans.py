"""Cutting a billing period where the price of usage changes."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date

from accesstariff.core.values.periods import DAY
from carriers.orders.rules.prices import Agreement
from carriers.tariffs.rules.book import Edition, RateBook
from carriers.tariffs.rules.terms.factors import PiuTerms, PvuTerms
from carriers.tariffs.rules.terms.usage import OffPeakTerms, UsageTerms


def price_changes(book: RateBook, after: date, before: date) -> set[date]:
    """The days between the two on which a usage rate or rule differs from the day before."""
    if book.interstate:
        own = price_changes(replace(book, interstate=None), after, before)
        return own | price_changes(book.interstate, after, before)
    editions = list(book.editions)
    if book.federal:
        editions += book.federal.editions
    days = {edition.effective_date for edition in editions if after < edition.effective_date < before}
    return {day for day in days if _usage_prices(book, day) != _usage_prices(book, day - DAY)}


def contract_changes(book: RateBook, agreements: Iterable[Agreement]) -> set[date]:
    """The days on which a contract's price for usage begins, and those after it ends."""
    days = set()
    for each in agreements:
        own = book.interstate_book if each.is_interstate else book.state_book
        rates = (edition.rates.get(each.rate_code) for edition in (own.editions if own else ()))
        if any(rate and rate.applies.basis for rate in rates):
            days.add(each.start_date)
            if each.end_date:
                days.add(each.end_date + DAY)
    return days


def _usage_prices(book: RateBook, day: date) -> object:
    """All that the price of usage depends on, only to be compared with another day's."""
    own = book.on(day)
    off_peak = book.terms(OffPeakTerms, day)
    codes = {code for code, rate in own.rates.items() if rate.kind == "usage" or rate.applies.basis}
    if off_peak:
        codes.update(off_peak.rates)
    federal_prices = _prices(book.federal.on(day), codes) if book.federal else None
    rules = [book.terms(kind, day) for kind in (UsageTerms, PiuTerms, PvuTerms)]
    return _prices(own, codes), federal_prices, off_peak, rules


def _prices(edition: Edition, codes: set[str]) -> object:
    return {
        code: (rate.cell, rate.amount, rate.applies, rate.is_uncertain)
        for code, rate in edition.rates.items()
        if code in codes
    }
