"""How much of a rate's basis a group of calls holds, and how that is split between jurisdictions."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple, assert_never

from accesstariff.core.values import wanted
from accesstariff.core.values.errors import Missing
from billing.rating.groups import Group
from billing.rating.split import Split, Splitter
from billing.usage.rules.totals import CallFilter
from carriers.tariffs.rules.book import FiledRate
from carriers.tariffs.rules.terms.usage import OffPeakTerms, UsageTerms
from carriers.tariffs.rules.words import Basis, Treatment

BANDS = ("peak", "off-peak")
ALL_DAY = ""  # the band of a rate that has no off-peak discount


class Quantity(NamedTuple):
    band: str
    split: Split
    calls: CallFilter  # the records that were counted


class GroupCounter:
    """Counts one group's calls, in whatever each rate is charged on."""

    def __init__(self, group: Group, splitter: Splitter) -> None:
        self.group = group
        self.splitter = splitter
        self.book = splitter.book
        self.day = group.span.start
        self._has_off_peak = self.book.terms(OffPeakTerms, self.day) is not None
        self._minute_splits: dict[tuple[str, bool], Split] = {}

    def quantities(self, rate: FiledRate, basis: Basis) -> list[Quantity]:
        match basis:
            case Basis.MINUTES:
                return self._minutes(rate)
            case Basis.QUERIES:
                return self._basic_queries()
            case Basis.VERTICAL_QUERIES:
                return self._vertical_queries()
            case _:
                assert_never(basis)

    def summary_rows(self) -> Iterator[tuple[str, Split]]:
        """The minutes and queries for the bill's summary, charged or not. Refuses minutes with no rate."""
        group = self.group
        minute_rates = [rate for rate, basis in group.rates if basis is Basis.MINUTES]
        if not minute_rates and group.seconds().all:
            traits = ", ".join(group.traits)
            reason = f"No rate of tariff {self.book.code} covers {traits} minutes on {self.day}."
            raise Missing(reason, wanted.Provision(self.book.tariff_id))
        is_discounted = any(self._is_discounted(rate) for rate in minute_rates)
        for band in BANDS if is_discounted else (ALL_DAY,):
            yield group.kind.direction, self._split_minutes(band, nearest=False)
        if group.queries:
            yield "queries", self.splitter.queries(group.queries, group.site.office_id)

    def _minutes(self, rate: FiledRate) -> list[Quantity]:
        bands = BANDS if self._is_discounted(rate) else (ALL_DAY,)
        nearest = Treatment.NEAREST in rate.applies.treatments
        return [
            Quantity(band, self._split_minutes(band, nearest=nearest), self._calls_by_band[band])
            for band in bands
        ]

    def _basic_queries(self) -> list[Quantity]:
        terms = self.book.terms(UsageTerms, self.day) or UsageTerms()
        count = self.group.queries
        if terms.vertical_replaces_basic:
            count -= self.group.vertical_queries
        calls = replace(self._calls_by_band[ALL_DAY], only_basic=terms.vertical_replaces_basic)
        return self._queries(count, calls)

    def _vertical_queries(self) -> list[Quantity]:
        calls = replace(self._calls_by_band[ALL_DAY], only_vertical=True)
        return self._queries(self.group.vertical_queries, calls)

    def _queries(self, count: int, calls: CallFilter) -> list[Quantity]:
        if not count:
            return []
        return [Quantity(ALL_DAY, self.splitter.queries(count, self.group.site.office_id), calls)]

    def _split_minutes(self, band: str, *, nearest: bool) -> Split:
        """Kept, because most of a group's rates take the same minutes."""
        if (band, nearest) not in self._minute_splits:
            group = self.group
            self._minute_splits[band, nearest] = self.splitter.minutes(
                group.seconds(band), group.kind.traffic, group.site.office_id, nearest=nearest
            )
        return self._minute_splits[band, nearest]

    def _is_discounted(self, rate: FiledRate) -> bool:
        takes_discount = Treatment.OFF_PEAK in rate.applies.treatments
        return self._has_off_peak and takes_discount and rate.cell != "reference"

    @cached_property
    def _calls_by_band(self) -> dict[str, CallFilter]:
        recorded = self.group.recorded
        span = self.group.span
        offices = tuple(sorted({total.office_id for total in recorded}))
        kinds = tuple(sorted({total.kind for total in recorded}))
        account_id = self.splitter.account_id
        return {
            band: CallFilter(account_id, span.start, span.end, offices, kinds, band)
            for band in (ALL_DAY, *BANDS)
        }
