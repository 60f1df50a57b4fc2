"""How much of a rate's basis a group of calls holds, and how that is split between jurisdictions."""

from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple, assert_never

from accesstariff.core.values import wanted
from accesstariff.core.values.errors import Missing
from billing.rating.groups import Group
from billing.rating.lines import Step
from billing.rating.split import Split, Splitter, in_proportion
from billing.usage.rules.totals import CallFilter, Seconds
from carriers.tariffs.rules.book import FiledRate, RateBook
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
        self._minute_splits: dict[tuple[str, bool], Split] = {}

    def quantities(self, rate: FiledRate, basis: Basis, book: RateBook) -> list[Quantity]:
        """`book` is that of the rate."""
        all_calls = self._calls_by_band[ALL_DAY]
        match basis:
            case Basis.MINUTES:
                return self._minutes(rate, book)
            case Basis.QUERIES:
                return self._basic_queries()
            case Basis.VERTICAL_QUERIES:
                return self._vertical_queries()
            case Basis.CALLS:
                return self._calls(self._answered(rate), "calls", replace(all_calls, band="answered"))
            case Basis.ATTEMPTS:
                return self._calls(self._attempts(rate), "attempts", all_calls)
            case Basis.LNP_QUERIES:
                count = sum(total.lnp_queries for total in self.group.totals)
                return self._calls(count, "queries", replace(all_calls, only_lnp=True))
            case Basis.SHARED:
                return []  # It is charged once for the period: see `shared_sums`.
            case _:
                assert_never(basis)

    def minute_splits(self) -> list[Split]:
        """The group's minutes, charged or not, as the bill's summary shows them."""
        return [
            self._split_minutes(band, nearest=False) for band in (BANDS if self._is_banded else (ALL_DAY,))
        ]

    def all_queries(self) -> Split:
        return self.splitter.queries(self.group.queries, self.group.site.office_id)

    def _minutes(self, rate: FiledRate, book: RateBook) -> list[Quantity]:
        # Minutes are rounded and split once, so an interstate rate takes the state tariff's bands.
        is_banded = self._is_banded if book.is_interstate else self.is_discounted(rate, book)
        nearest = Treatment.NEAREST in rate.applies.treatments
        return [
            Quantity(band, self._split_minutes(band, nearest=nearest), self._calls_by_band[band])
            for band in (BANDS if is_banded else (ALL_DAY,))
        ]

    def _answered(self, rate: FiledRate) -> int:
        for total in self.group.totals:
            if total.answered is None and total.minutes:
                source = (
                    total.derived.label.lower() if total.derived else "calls imported by an older release"
                )
                reason = (
                    f"Rate {rate.code} is charged by the call, and the minutes of "
                    f"{self.group.site.clli} from {source} come with no count of calls. Enter them as "
                    "summaries with their messages."
                )
                raise Missing(reason, wanted.CallCount(self.splitter.account_id))
        return sum(total.answered or 0 for total in self.group.totals)

    def _attempts(self, rate: FiledRate) -> int:
        if any(total.derived and total.answered is None for total in self.group.totals):
            self._answered(rate)
        return sum(total.calls for total in self.group.totals)

    def _calls(self, count: int, noun: str, calls: CallFilter) -> list[Quantity]:
        if not count:
            return []
        minutes = self._split_minutes(ALL_DAY, nearest=False)
        if not minutes.quantities:  # No call was answered, so the factors alone divide them.
            group = self.group
            hundred = Seconds(unknown=Fraction(6000))
            minutes = self.splitter.minutes(
                hundred, group.kind.traffic, group.site.office_id, locality=group.kind.locality
            )
            minutes = replace(
                minutes,
                steps=(Step("Minutes", "There are none. Any 100 would be divided so:"), *minutes.steps[1:]),
            )
        return [Quantity(ALL_DAY, in_proportion(count, noun, minutes), calls)]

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
                group.seconds(band),
                group.kind.traffic,
                group.site.office_id,
                nearest=nearest,
                locality=group.kind.locality,
                unknown_at=group.unknown_by_office(band),
            )
        return self._minute_splits[band, nearest]

    def is_discounted(self, rate: FiledRate, book: RateBook) -> bool:
        if Treatment.OFF_PEAK not in rate.applies.treatments or rate.cell == "reference":
            return False
        terms = book.terms(OffPeakTerms, self.day)
        # A call's seconds are divided once, by the state tariff's hours if it has any.
        hours = self.book.terms(OffPeakTerms, self.day) or terms
        if (
            terms
            and hours
            and terms is not hours
            and terms.model_copy(update={"rates": hours.rates}) != hours
        ):
            reason = (
                f"The off-peak hours of {book.code} differ from those of {self.book.code}. Bills can "
                "follow only one."
            )
            raise Missing(reason, wanted.Provision(book.tariff_id, self.day, terms=OffPeakTerms.kind))
        return terms is not None

    @cached_property
    def _is_banded(self) -> bool:
        """Whether some rate on its minutes takes an off-peak discount."""
        tariffs = (
            (self.group.rates, self.book.state_book),
            (self.group.interstate_rates, self.book.interstate_book),
        )
        return any(
            basis is Basis.MINUTES and book and self.is_discounted(rate, book)
            for rates, book in tariffs
            for rate, basis in rates
        )

    @cached_property
    def _calls_by_band(self) -> dict[str, CallFilter]:
        recorded = self.group.recorded
        span = self.group.span
        offices = tuple(sorted({total.office_id for total in recorded}))
        kinds = tuple(sorted({total.kind.as_recorded for total in recorded}))
        account_id = self.splitter.account_id
        return {
            band: CallFilter(account_id, span.start, span.end, offices, kinds, band, tells_access_codes=True)
            for band in (ALL_DAY, *BANDS)
        }
