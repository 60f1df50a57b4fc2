"""Mirrored rates beside their sources."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import QuerySet

from accesstariff.core.values.errors import Missing
from accesstariff.core.values.money import ZERO
from carriers.filings.models import Filing, Mirror
from carriers.filings.selectors.filings import filing_drafts
from carriers.tariffs.models import Rate, SheetRevision, Tariff
from carriers.tariffs.rules.book import FiledRate
from carriers.tariffs.selectors import rate_book


@dataclass(frozen=True)
class Reflection:
    """A mirrored rate and its source on one day."""

    mirror: Mirror
    day: date
    rate: FiledRate | None  # None if the tariff does not have it then
    source_figure: Decimal | None  # in the rate's own unit; None if there is no sure one

    @property
    def figure(self) -> Decimal | None:
        if self.rate is None:
            return None
        return ZERO if self.rate.cell == Rate.Cell.NO_CHARGE else self.rate.amount

    @property
    def has_drifted(self) -> bool:
        """A rate by reference has no figure of its own to drift."""
        is_comparable = self.figure is not None and self.source_figure is not None
        return is_comparable and self.figure != self.source_figure


def mirrors_of(tariff: Tariff) -> QuerySet[Mirror]:
    return Mirror.objects.filter(tariff=tariff).select_related("tariff", "issuer", "source")


def reflections(mirror: Mirror, since: date, drafts: Sequence[SheetRevision] = ()) -> list[Reflection]:
    """On `since`, and on each later day when either tariff changes. `drafts` may be of either."""
    own = rate_book(mirror.tariff, mirror.issuer_code, drafts=drafts)
    source = rate_book(mirror.source, mirror.issuer_code, drafts=drafts)
    books = filter(None, (own, source, source.federal))
    later = {each.effective_date for book in books for each in book.editions if each.effective_date > since}
    found = []
    for day in sorted({since, *later}):
        rate = own.on(day).rates.get(mirror.rate_code)
        try:
            price = source.price(mirror.source_code, day)
        except Missing:
            found.append(Reflection(mirror, day, rate, None))
            continue
        figure = price.amount
        # A companion's rate says nothing of what it applies to, and is in the unit of its namesake.
        if rate and price.rate.applies.basis and rate.applies.units_priced != price.rate.applies.units_priced:
            figure = (figure * rate.applies.units_priced / price.rate.applies.units_priced).normalize()
        found.append(Reflection(mirror, day, rate, figure))
    return found


def first_drift(mirror: Mirror, since: date, drafts: Sequence[SheetRevision] = ()) -> Reflection | None:
    return next((each for each in reflections(mirror, since, drafts) if each.has_drifted), None)


def lasting_drifts(tariff: Tariff, since: date) -> list[Reflection]:
    """The first drift of each mirrored rate that no accepted filing ends."""
    courses = [reflections(mirror, since) for mirror in mirrors_of(tariff)]
    return [next(each for each in course if each.has_drifted) for course in courses if course[-1].has_drifted]


def mending_filing(drift: Reflection) -> Filing | None:
    """An open filing that would leave the rate equal to its source."""
    for filing in drift.mirror.tariff.filings.filter(status__in=Filing.OPEN):
        if not reflections(drift.mirror, drift.day, filing_drafts(filing))[-1].has_drifted:
            return filing
    return None
