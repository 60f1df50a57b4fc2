"""A competitive carrier's charges on a minute, against those of the incumbent that it competes with.

The rule compares composite rates, so the two tariffs need share neither codes nor elements.
"""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal
from itertools import product
from typing import NamedTuple

from accesstariff.core.links import link
from accesstariff.core.values.errors import Missing
from accesstariff.core.values.money import dollars
from accesstariff.core.values.periods import DAY
from carriers.filings.checks.caps import caps_on
from carriers.filings.checks.findings import Finding, Version, tariff_check
from carriers.filings.models import RateCap
from carriers.tariffs.models import Tariff
from carriers.tariffs.rules.applicability import Applicability
from carriers.tariffs.rules.book import FiledRate, RateBook
from carriers.tariffs.rules.dimensions import Dimension
from carriers.tariffs.rules.words import Basis, Condition, SegmentKind
from carriers.tariffs.selectors import rate_book

TOPIC = "Benchmark"
FOLLOW_WITHIN = timedelta(15)  # of a cut by the incumbent, from 47 CFR 61.26(c)


class Minute(NamedTuple):
    """A usual minute: premium Feature Group D, carried one mile, in a period's first tier."""

    traffic: str
    route: str

    def __str__(self) -> str:
        return f"{self.traffic} minutes on the {self.route} route"

    def bears(self, applies: Applicability) -> bool:
        words = {each: each.usual for each in Dimension}
        words |= {Dimension.TRAFFIC: self.traffic, Dimension.ROUTE: self.route}
        return (
            applies.basis is Basis.MINUTES
            and all(applies.allows(dimension, word) for dimension, word in words.items() if word)
            and not {Condition.LOCAL, Condition.TRANSIT} & set(applies.conditions)
            and applies.allows_segment(SegmentKind.TANDEM)
            and (applies.band is None or 1 in applies.band)
            and (applies.tier is None or applies.tier.over == 0)
        )

    def rates(self, book: RateBook, day: date) -> list[FiledRate]:
        return [rate for rate in book.on(day).rates.values() if self.bears(rate.applies)]

    def composite(self, book: RateBook, day: date) -> Decimal | None:
        """All its charges together, in the dearest zone. None without a sure figure for each."""
        rates = self.rates(book, day)
        zones = {zone for rate in rates for zone in rate.applies.zones} or {""}
        with suppress(Missing):
            figures = {rate: book.price(rate.code, day).amount / rate.applies.units_priced for rate in rates}
            sums = [
                sum((figures[rate] for rate in rates if rate.applies.allows_zone(zone)), Decimal(0))
                for zone in zones
            ]
            return max(sums) if rates else None
        return None


MINUTES = [Minute(*words) for words in product(Dimension.TRAFFIC.meanings, Dimension.ROUTE.meanings)]


@tariff_check
def above_the_incumbent(version: Version) -> Iterator[Finding]:
    cap = version.profile.regulation and caps_on(version.day, version).get(RateCap.Element.COMPOSITE)
    if not cap:
        return
    incumbent = version.profile.benchmark
    if incumbent is None:
        message = f"The competing incumbent's tariff is not named, so {cap.citation} was not checked."
        yield Finding(TOPIC, message, link=link("filings_filing_settings", version.tariff.pk))
        return
    for issuer in version.tariff.issuers.values_list("code", flat=True) or [""]:
        own = rate_book(version.tariff, issuer, drafts=version.drafts)
        yield from _findings(own, incumbent, cap, version)


def _findings(own: RateBook, incumbent: Tariff, cap: RateCap, version: Version) -> Iterator[Finding]:
    day = version.day
    theirs = rate_book(incumbent)
    unchecked = []
    for minute in MINUTES:
        rates = minute.rates(own, day)
        amount = minute.composite(own, day)
        ceiling = minute.composite(theirs, day)
        if not rates or amount == 0:
            continue
        if amount is None or ceiling is None:
            unchecked.append(str(minute))
        elif amount > ceiling:
            names = "; ".join(rate.name for rate in rates)
            message = (
                f"The charges on {minute} come to {dollars(amount)} ({names}). "
                f"{incumbent.name} charges {dollars(ceiling)}, which is the most allowed ({cap.citation})."
            )
            if cut := _last_cut(minute, theirs, day):
                message += f" Its cut of {cut} must be followed by {cut + FOLLOW_WITHIN}."
            yield Finding(TOPIC, message, version.sheet_of(rates[0]), link=incumbent.get_absolute_url())
    if unchecked:
        message = (
            f"This tariff or {incumbent.name} lacks a sure figure for {'; '.join(unchecked)}. "
            "Those were not checked."
        )
        yield Finding(TOPIC, message, link=incumbent.get_absolute_url())


def _last_cut(minute: Minute, book: RateBook, day: date) -> date | None:
    """The day on which the composite rate last changed, if that was a cut."""
    now = minute.composite(book, day)
    for edition in reversed(book.editions):
        if date.min < edition.effective_date <= day:
            before = minute.composite(book, edition.effective_date - DAY)
            if before != now:
                return edition.effective_date if before and now is not None and before > now else None
    return None
