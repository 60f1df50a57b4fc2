"""Pricing minutes and queries."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from functools import cache, cached_property, partial
from typing import assert_never

from accesstariff.core.values import wanted
from accesstariff.core.values.errors import Gaps, Missing
from accesstariff.core.values.money import ZERO
from billing.rating.groups import Group, OfficeUsage, group_usage
from billing.rating.keys import group_key, usage_key
from billing.rating.lines import Line, Section, UnitPrice, priced_line
from billing.rating.quantities import GroupCounter
from billing.rating.resale import Creditable, after_resale
from billing.rating.split import INTERSTATE, INTRASTATE, VOIP, Split, Splitter
from billing.summaries.rules.resale import Resale
from carriers.jurisdiction.rules.factors import FactorSet
from carriers.tariffs.rules.book import FiledRate, Price, RateBook
from carriers.tariffs.rules.multipliers import transport_multipliers
from carriers.tariffs.rules.terms.factors import PvuTerms
from carriers.tariffs.rules.terms.other_usage import ResaleTerms
from carriers.tariffs.rules.terms.usage import OffPeakTerms
from carriers.tariffs.rules.words import Basis, Condition, Times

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
            for row, split in pricer.counter.summary_rows():
                for jurisdiction, quantity in split.quantities.items():
                    summary[row][jurisdiction] += quantity
        for rate, basis in pricer.group.rates:
            with gaps.noting():
                lines += pricer.lines(rate, basis, gaps)
    return lines, dict(summary)


class _GroupPricer:
    """Makes the lines of one group."""

    def __init__(
        self,
        group: Group,
        splitter: Splitter,
        unit_price: Callable[[str, str, str, date], UnitPrice | None],
        bills_interstate: bool,
    ) -> None:
        self.group = group
        self.counter = GroupCounter(group, splitter)
        self.book = splitter.book
        self.day = group.span.start
        self.unit_price = unit_price
        self.bills_interstate = bills_interstate
        self.after_resale: dict[tuple[str, str], Split] = {}  # by rate code and band

    def lines(self, rate: FiledRate, basis: Basis, gaps: Gaps) -> Iterator[Line]:
        if not self._is_incurred(rate):
            return
        site = self.group.site
        multipliers = transport_multipliers(
            rate.applies, miles=site.miles, ends=site.ends, billing_percent=site.billing_percent
        )
        for band, split, calls in self.counter.quantities(rate, basis):
            split = self.after_resale.get((rate.code, band), split)
            for jurisdiction, quantity in split.quantities.items():
                if not self._is_billed(split, jurisdiction):
                    continue
                with gaps.noting():
                    if price := self.unit_price(rate.code, jurisdiction, band, self.day):
                        yield priced_line(
                            key=usage_key(self._key, band, jurisdiction, rate.code),
                            description=self._description(rate, band),
                            jurisdiction=jurisdiction,
                            price=price,
                            quantity=quantity,
                            unit=basis.unit,
                            multipliers=multipliers,
                            steps=self.group.sources + split.steps,
                            factors=split.factors,
                            calls=calls if calls.kinds else None,
                            **self._shared_fields,
                        )

    def _is_billed(self, split: Split, jurisdiction: str) -> bool:
        if jurisdiction == INTERSTATE and not self.bills_interstate:
            return False
        # A line that resale has brought to nothing stays, to show the credit.
        shows_credit = split.is_credited and jurisdiction == INTRASTATE
        return shows_credit or bool(split.quantities[jurisdiction])

    def _description(self, rate: FiledRate, band: str) -> str:
        parts = [rate.name]
        if band:
            parts.append(band)
        if self.group.has_estimate:
            parts.append("includes an estimate")
        return ", ".join(parts)

    @cached_property
    def _key(self) -> str:
        return group_key(self.day, self.group.place, self.group.kind)

    @cached_property
    def _shared_fields(self) -> dict[str, object]:
        group = self.group
        return {
            "section": Section.USAGE,
            "heading": f"{group.place}: {', '.join(group.traits)}, {group.span}",
            "period": group.span,
            "office": group.place.partition(",")[0],
            "origin": next((derived.origin for derived in group.derivations), None),
        }

    def _is_incurred(self, rate: FiledRate) -> bool:
        """Whether the rate's conditions hold, and the office's way to its tandem incurs it."""
        applies = rate.applies
        site = self.group.site
        if applies.is_transmission:
            site.check_tandem(with_miles=True)
        if not all(self._holds(condition) for condition in applies.conditions):
            return False
        if applies.is_transmission and not site.miles:
            return False
        if applies.band is not None and site.miles not in applies.band:
            self._check_some_band_fits()
            return False
        return Times.ENDS not in applies.times or site.ends > 0

    def _holds(self, condition: Condition) -> bool:
        match condition:
            case Condition.TRANSIT:
                return True  # The group has only the rates that cover its kind of calls.
            case Condition.OWN_TANDEM:
                self.group.site.check_tandem(with_miles=False)
                return self.group.site.owns_tandem
            case _:
                assert_never(condition)

    def _check_some_band_fits(self) -> None:
        site = self.group.site
        bands = [rate.applies.band for rate, _ in self.group.rates if rate.applies.band]
        if not any(site.miles in band for band in bands):
            reason = (
                f"No mileage band of tariff {self.book.code} holds the {site.miles} miles of {site.clli}."
            )
            raise Missing(reason, wanted.Provision(self.book.tariff_id))


def _credit_resale(pricers: Sequence[_GroupPricer], resales: Sequence[Resale]) -> None:
    places: list[tuple[_GroupPricer, str, str]] = []  # of each creditable line: pricer, rate code and band
    minutes: list[Creditable] = []
    for pricer in pricers:
        group = pricer.group
        terms = pricer.book.terms(ResaleTerms, pricer.day)
        for rate, basis in group.rates:
            # Resale is reported in minutes, so it can be taken off nothing else.
            if terms and rate.code in terms.rates and basis is Basis.MINUTES:
                for band, split, _ in pricer.counter.quantities(rate, basis):
                    places.append((pricer, rate.code, band))
                    minutes.append(Creditable(group.site.office_id, group.kind.direction, split))
    if not places:
        return
    first_pricer, _, _ = places[0]
    rule = first_pricer.book.cite(ResaleTerms, first_pricer.day)
    for (pricer, code, band), split in zip(places, after_resale(minutes, resales, rule), strict=True):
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
    if terms.rate_prefix and terms.rate_prefix + code in book.on(day).rates:
        voip = book.price(terms.rate_prefix + code, day)
    else:
        voip = book.federal_price(code, day)
    if terms.lower_rate:
        return min(voip, book.price(code, day), key=lambda price: price.amount)
    return voip


def off_peak_discount(book: RateBook, day: date) -> Decimal:
    codes = book.required(OffPeakTerms, day).rates
    percents = {book.price(code, day).amount for code in codes}
    if len(percents) > 1 or max(percents) > 100:
        reason = f"The off-peak discounts {', '.join(codes)} must be one figure, of 100 at most."
        raise Missing(reason, wanted.Provision(book.tariff_id))
    return percents.pop()
