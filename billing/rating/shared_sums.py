"""A fixed monthly sum, which a carrier's customers share by their minutes."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction

from accesstariff.core.values.money import figure
from accesstariff.core.values.periods import DAY, Period
from billing.rating.groups import OfficeUsage, UsageRate, covers
from billing.rating.keys import shared_key
from billing.rating.lines import Line, Section, Step, UnitPrice, priced_line
from billing.rating.split import INTERSTATE, INTRASTATE
from billing.usage.rules.totals import LOCAL
from carriers.orders.rules.prices import PriceList
from carriers.tariffs.rules.book import FiledRate, RateBook
from carriers.tariffs.rules.multipliers import Multiplier
from carriers.tariffs.rules.words import Basis


@dataclass(frozen=True)
class SharedSum:
    """One rate, over days of a period on which its price stands."""

    rate_code: str
    is_interstate: bool
    days: Period
    all_minutes: Fraction  # of every account under its tariff, in the whole period


def shared_rates(book: RateBook, period: Period) -> Iterator[tuple[FiledRate, Period]]:
    """Each such rate of one tariff, with the days on which it stands unchanged."""
    spans = period.cut(edition.effective_date for edition in book.editions)
    editions = [book.on(span.start) for span in spans]
    codes = {
        code: None
        for edition in editions
        if Basis.SHARED in edition.bases
        for code, rate in edition.rates.items()
        if rate.applies.basis is Basis.SHARED
    }
    for code in codes:
        changes = [
            span.start
            for span in spans
            if _terms(book, code, span.start) != _terms(book, code, span.start - DAY)
        ]
        for days in period.cut(changes):
            rate = book.on(days.start).rates.get(code)
            if rate and rate.applies.basis is Basis.SHARED:
                yield rate, days


def _terms(book: RateBook, code: str, day: date) -> object:
    rate = book.on(day).rates.get(code)
    return rate and (rate.cell, rate.amount, rate.is_uncertain, rate.applies)


def minutes_covered(rate: FiledRate, usage: Iterable[OfficeUsage]) -> Fraction:
    """Those that the rate's words cover, unsplit and not rounded, without calls placed as local."""
    return sum(
        (
            total.minutes
            for office in usage
            if rate.applies.allows_zone(office.site.zone)
            for total in office.totals
            if total.kind.locality != LOCAL and covers(UsageRate(rate, Basis.SHARED), total.kind)
        ),
        Fraction(0),
    )


def shared_lines(
    shared: SharedSum, usage: Sequence[OfficeUsage], period: Period, prices: PriceList
) -> list[Line]:
    if shared.is_interstate:
        prices = prices.interstate
    day = shared.days.start
    own = minutes_covered(prices.book.rate(shared.rate_code, day), usage)
    if not own:
        return []
    price = prices.price(shared.rate_code, "", day)
    if not price.amount:
        return []
    part = own / shared.all_minutes
    days = Multiplier(Fraction(shared.days.days, period.days), f"{shared.days.days}/{period.days} days")
    jurisdiction = INTERSTATE if shared.is_interstate else INTRASTATE
    working = (
        f"{figure(own, 4)} of all customers' {figure(shared.all_minutes, 4)} minutes = {figure(part, 8)}"
    )
    line = priced_line(
        section=Section.USAGE,
        key=shared_key(jurisdiction, shared.rate_code, day),
        heading=f"Shared by minutes, {period}",
        jurisdiction=jurisdiction,
        price=UnitPrice(price),
        quantity=part,
        unit=Basis.SHARED.unit,
        multipliers=() if shared.days == period else (days,),
        steps=(Step("Share", working),),
        period=shared.days,
    )
    return [line]
