"""Pricing minutes and queries."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from functools import cache, cached_property, partial

from accesstariff.core.values.errors import Gaps, Missing
from accesstariff.core.values.money import ZERO
from billing.rating.groups import Group, OfficeUsage, group_usage
from billing.rating.keys import group_key, usage_key
from billing.rating.lines import Line, Section, UnitPrice, priced_line
from billing.rating.resale import Creditable, after_resale
from billing.rating.split import INTERSTATE, INTRASTATE, VOIP, Split, Splitter
from billing.summaries.rules.resale import Resale
from billing.usage.rules.totals import CallFilter
from carriers.jurisdiction.rules.factors import FactorSet
from carriers.tariffs.rules.book import FiledRate, Price, RateBook
from carriers.tariffs.rules.multipliers import Multiplier, transport_multipliers
from carriers.tariffs.rules.terms.factors import PvuTerms
from carriers.tariffs.rules.terms.other_usage import ResaleTerms
from carriers.tariffs.rules.terms.usage import OffPeakTerms, UsageTerms

BANDS = ("peak", "off-peak")

# Minutes by direction, and queries, each by jurisdiction: charged or not.
Summary = dict[str, dict[str, Decimal]]


def price_usage(
    usage: Iterable[OfficeUsage],
    *,
    account_id: int,
    book: RateBook,
    factors: FactorSet,
    bills_interstate: bool,
    gaps: Gaps,
    resales: Sequence[Resale] = (),
) -> tuple[list[Line], Summary]:
    lines: list[Line] = []
    summary: Summary = defaultdict(lambda: dict.fromkeys((INTRASTATE, VOIP, INTERSTATE), ZERO))
    splitter = cache(partial(Splitter, account_id, book, factors))
    unit_price = cache(partial(_unit_price, book))
    pricers = [
        _GroupPricer(
            group, splitter(group.span.start, group.kind.feature_group), unit_price, bills_interstate
        )
        for group in group_usage(usage, book, factors)
    ]
    if resales:
        with gaps.noting():
            _credit_resale(pricers, resales)
    for pricer in pricers:
        with gaps.noting():
            for row, split in pricer.measured():
                for jurisdiction, quantity in split.quantities.items():
                    summary[row][jurisdiction] += quantity
        for rate in pricer.group.rates:
            with gaps.noting():
                lines += pricer.lines(rate, gaps)
    return lines, dict(summary)


@dataclass
class _GroupPricer:
    group: Group
    splitter: Splitter
    unit_price: Callable[[str, str, str, date], UnitPrice | None]
    bills_interstate: bool
    splits: dict[tuple[str, bool], Split] = field(default_factory=dict)
    after_resale: dict[tuple[str, str], Split] = field(default_factory=dict)  # by rate and band

    def __post_init__(self) -> None:
        self.book = self.splitter.book
        self.day = self.group.span.start
        self.has_off_peak = self.book.terms(OffPeakTerms, self.day) is not None

    def measured(self) -> Iterator[tuple[str, Split]]:
        group = self.group
        minute_rates = [rate for rate in group.rates if rate.applies.basis == "minutes"]
        if not minute_rates and group.seconds().all:
            reason = (
                f"No rate of tariff {self.book.code} covers {', '.join(group.traits)} minutes on {self.day}."
            )
            raise Missing(reason, "tariffs_tariff_change", self.book.tariff_id)
        for band in BANDS if any(map(self._is_discounted, minute_rates)) else ("",):
            yield group.kind.direction, self._minutes(band, nearest=False)
        if queries := sum(total.queries for total in group.totals):
            yield "queries", self.splitter.queries(queries, group.site.office_id)

    def lines(self, rate: FiledRate, gaps: Gaps) -> Iterator[Line]:
        multipliers = self._multipliers(rate)
        if multipliers is None:
            return
        for band, split, calls in self.quantities(rate):
            split = self.after_resale.get((rate.code, band), split)
            for jurisdiction, quantity in split.quantities.items():
                is_shown = quantity or (split.is_credited and jurisdiction == INTRASTATE)
                if not is_shown or (jurisdiction == INTERSTATE and not self.bills_interstate):
                    continue
                with gaps.noting():
                    if price := self.unit_price(rate.code, jurisdiction, band, self.day):
                        yield priced_line(
                            price=price,
                            quantity=quantity,
                            multipliers=multipliers,
                            steps=self.group.sources + split.steps,
                            factors=split.factors,
                            calls=calls if calls.kinds else None,
                            **self._labels(rate, band, jurisdiction),
                        )

    def _labels(self, rate: FiledRate, band: str, jurisdiction: str) -> dict[str, object]:
        marks = [band, "includes an estimate" if self.group.has_estimate else ""]
        return self._shared_labels | {
            "key": usage_key(self._key, band, jurisdiction, rate.code),
            "description": ", ".join([rate.name, *filter(None, marks)]),
            "unit": "minute" if rate.applies.basis == "minutes" else "query",
            "jurisdiction": jurisdiction,
        }

    @cached_property
    def _key(self) -> str:
        return group_key(self.day, self.group.place, self.group.kind)

    @cached_property
    def _shared_labels(self) -> dict[str, object]:
        group = self.group
        return {
            "section": Section.USAGE,
            "heading": f"{group.place}: {', '.join(group.traits)}, {group.span}",
            "period": group.span,
            "office": group.place.partition(",")[0],
            "origin": next((derived.origin for derived in group.derivations), None),
        }

    @cached_property
    def _calls(self) -> dict[str, CallFilter]:
        """By band."""
        recorded = self.group.recorded
        span = self.group.span
        offices = tuple(sorted({total.office_id for total in recorded}))
        kinds = tuple(sorted({total.kind for total in recorded}))
        account = self.splitter.account_id
        return {
            band: CallFilter(account, span.start, span.end, offices, kinds, band) for band in ("", *BANDS)
        }

    def quantities(self, rate: FiledRate) -> Iterator[tuple[str, Split, CallFilter]]:
        group = self.group
        basis = rate.applies.basis
        calls = self._calls[""]
        if basis == "minutes":
            for band in BANDS if self._is_discounted(rate) else ("",):
                yield band, self._minutes(band, nearest="nearest" in rate.applies), self._calls[band]
            return
        count = vertical = sum(total.vertical_queries for total in group.totals)
        if basis == "vertical-queries":
            calls = replace(calls, only_vertical=True)
        else:
            replaces = (self.book.terms(UsageTerms, self.day) or UsageTerms()).vertical_replaces_basic
            count = sum(total.queries for total in group.totals) - (vertical if replaces else 0)
            calls = replace(calls, only_basic=replaces)
        if count:
            yield "", self.splitter.queries(count, group.site.office_id), calls

    def _minutes(self, band: str, *, nearest: bool) -> Split:
        if (band, nearest) not in self.splits:
            group = self.group
            self.splits[band, nearest] = self.splitter.minutes(
                group.seconds(band), group.kind.traffic, group.site.office_id, nearest=nearest
            )
        return self.splits[band, nearest]

    def _multipliers(self, rate: FiledRate) -> tuple[Multiplier, ...] | None:
        """None where the office's way to its tandem does not incur the rate."""
        applies = rate.applies
        site = self.group.site
        if not (applies.is_transmission or "own-tandem" in applies):
            return ()
        site.check_tandem(with_miles=applies.is_transmission)
        if ("own-tandem" in applies and not site.owns_tandem) or (applies.is_transmission and not site.miles):
            return None
        if applies.band is not None and site.miles not in applies.band:
            if not any(site.miles in (other.applies.band or ()) for other in self.group.rates):
                reason = (
                    f"No mileage band of tariff {self.book.code} holds the {site.miles} miles of {site.clli}."
                )
                raise Missing(reason, "tariffs_tariff_change", self.book.tariff_id)
            return None
        if "per-end" in applies and not site.ends:
            return None
        return transport_multipliers(
            applies, miles=site.miles, ends=site.ends, billing_percent=site.billing_percent
        )

    def _is_discounted(self, rate: FiledRate) -> bool:
        return self.has_off_peak and "off-peak" in rate.applies and rate.cell != "reference"


def _credit_resale(pricers: Sequence[_GroupPricer], resales: Sequence[Resale]) -> None:
    lines = [
        (pricer, rate.code, band, split)
        for pricer in pricers
        if (terms := pricer.book.terms(ResaleTerms, pricer.day))
        for rate in pricer.group.rates
        if rate.code in terms.rates and rate.applies.basis == "minutes"
        for band, split, _ in pricer.quantities(rate)
    ]
    if not lines:
        return
    rule = lines[0][0].book.cite(ResaleTerms, lines[0][0].day)
    minutes = [Creditable(p.group.site.office_id, p.group.kind.direction, split) for p, *_, split in lines]
    for (pricer, code, band, _), split in zip(lines, after_resale(minutes, resales, rule), strict=True):
        pricer.after_resale[code, band] = split


def _unit_price(book: RateBook, code: str, jurisdiction: str, band: str, day: date) -> UnitPrice | None:
    price = jurisdiction_price(book, code, jurisdiction, day)
    if not price.amount:
        return None  # a rate filed at zero would only lengthen the bill
    is_discounted = band == "off-peak" and not price.is_federal
    return UnitPrice(price, off_peak_discount(book, day) if is_discounted else None)


def jurisdiction_price(book: RateBook, code: str, jurisdiction: str, day: date) -> Price:
    if jurisdiction == INTRASTATE:
        return book.price(code, day)
    if jurisdiction == INTERSTATE:
        return book.federal_price(code, day)
    terms = book.required(PvuTerms, day)
    is_filed = terms.rate_prefix and terms.rate_prefix + code in book.on(day).rates
    voip = book.price(terms.rate_prefix + code, day) if is_filed else book.federal_price(code, day)
    return min(voip, book.price(code, day), key=lambda price: price.amount) if terms.lower_rate else voip


def off_peak_discount(book: RateBook, day: date) -> Decimal:
    codes = book.required(OffPeakTerms, day).rates
    percents = {book.price(code, day).amount for code in codes}
    if len(percents) > 1 or max(percents) > 100:
        reason = f"The off-peak discounts {', '.join(codes)} must be one figure, of 100 at most."
        raise Missing(reason, "tariffs_tariff_change", book.tariff_id)
    return percents.pop()
