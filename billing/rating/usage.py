"""Pricing minutes, calls and queries."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cache, cached_property, partial
from typing import NamedTuple

from accesstariff.core.values import wanted
from accesstariff.core.values.errors import Gaps, Missing
from accesstariff.core.values.money import ZERO
from billing.rating.charges import UsageCharge
from billing.rating.groups import Group, OfficeUsage, UsageRate, group_usage
from billing.rating.keys import group_key, segment_key, usage_key
from billing.rating.lines import Line, Section, UnitPrice, priced_line
from billing.rating.quantities import GroupCounter
from billing.rating.resale import Creditable, after_resale
from billing.rating.segments import segments_charged
from billing.rating.split import INTERSTATE, INTRASTATE, JURISDICTIONS, VOIP, Split, Splitter
from billing.rating.tiers import check_tiers, tier_lines
from billing.rating.usage_prices import unit_price
from billing.summaries.rules.resale import Resale
from billing.usage.rules.totals import LOCAL
from carriers.jurisdiction.rules.factors import FactorSet
from carriers.jurisdiction.rules.reporting import has_local_rates
from carriers.orders.rules.prices import Agreement, PriceList
from carriers.tariffs.rules.book import FiledRate, RateBook
from carriers.tariffs.rules.multipliers import transport_multipliers
from carriers.tariffs.rules.terms.factors import PvuTerms
from carriers.tariffs.rules.terms.other_usage import ResaleTerms
from carriers.tariffs.rules.words import Basis

# Minutes by direction, and queries, each by jurisdiction: charged or not.
Summary = dict[str, dict[str, Decimal]]
# Takes whether the rate is the interstate tariff's, its code, the jurisdiction, the day, and whether the
# off-peak discount applies.
UnitPrices = Callable[[bool, str, str, date, bool], UnitPrice]


def price_usage(
    usage: Iterable[OfficeUsage],
    *,
    account_id: int,
    book: RateBook,
    factors: FactorSet,
    bills_interstate: bool,
    gaps: Gaps,
    resales: Sequence[Resale] = (),
    agreements: tuple[Agreement, ...] = (),
) -> tuple[list[Line], Summary]:
    prices = PriceList(account_id, book, agreements)

    @cache
    def unit_prices(
        is_interstate: bool, code: str, jurisdiction: str, day: date, is_off_peak: bool
    ) -> UnitPrice:
        own = prices.interstate if is_interstate else prices
        return unit_price(own, code, jurisdiction, day, is_discounted=is_off_peak)

    splitter = cache(partial(Splitter, account_id, book, factors))
    pricers = [
        _GroupPricer(
            group,
            splitter(group.span.start, group.kind.feature_group, group.kind.service),
            unit_prices,
            bills_interstate,
            gaps,
        )
        for group in group_usage(usage, book, factors)
    ]
    if resales:
        with gaps.noting():
            _credit_resale(pricers, resales)
    lines: list[Line] = []
    tiered: list[UsageCharge] = []
    summary: Summary = defaultdict(lambda: dict.fromkeys((INTRASTATE, VOIP, INTERSTATE), ZERO))
    for pricer in pricers:
        with gaps.noting():
            for row, split in pricer.summary_rows():
                for jurisdiction, quantity in split.quantities.items():
                    summary[row][jurisdiction] = summary[row].get(jurisdiction, ZERO) + quantity
        for charge in pricer.charges():
            if charge.rate.applies.tier:
                tiered.append(charge)
            elif charge.price.each:  # A rate filed at zero would only lengthen the bill.
                lines.append(pricer.line(charge))
    return [*lines, *tier_lines(tiered)], dict(summary)


class _Tariff(NamedTuple):
    """One of the account's tariffs: its rates for a group, and the jurisdictions that it charges."""

    book: RateBook
    rates: Sequence[UsageRate]
    jurisdictions: tuple[str, ...]
    priced_as: str = ""  # a jurisdiction whose prices they all take


class _GroupPricer:
    """Makes the charges of one group."""

    def __init__(
        self, group: Group, splitter: Splitter, unit_prices: UnitPrices, bills_interstate: bool, gaps: Gaps
    ) -> None:
        self.group = group
        self.counter = GroupCounter(group, splitter)
        self.book = splitter.book
        self.day = group.span.start
        self.after_resale: dict[tuple[str, str], Split] = {}  # by rate code and band
        self._unit_prices = unit_prices
        self._gaps = gaps
        self._tariffs = _tariffs_charging(group, self.book, bills_interstate)

    def summary_rows(self) -> Iterator[tuple[str, Split]]:
        """The minutes and queries for the bill's summary, charged or not. Refuses minutes with no rate."""
        for split in self.counter.minute_splits():
            for tariff in self._tariffs:
                for jurisdiction in tariff.jurisdictions:
                    if split.quantities.get(jurisdiction):
                        with self._gaps.noting():
                            self._check_covered(tariff, jurisdiction)
            yield self.group.kind.direction, split
        if self.group.queries:
            yield "queries", self.counter.all_queries()

    def charges(self) -> list[UsageCharge]:
        charges = [charge for tariff in self._tariffs for charge in self._charges_under(tariff)]
        if len(self._tariffs) == 1:
            return charges
        terms = self.book.terms(PvuTerms, self.day)
        return self._with_cheaper_voip(charges) if terms and terms.lower_rate else charges

    def line(self, charge: UsageCharge) -> Line:
        key = usage_key(self._key, charge.band, charge.jurisdiction, charge.rate.code)
        segment = charge.segment
        words = [
            charge.price.name,
            f"{segment.clli} to {segment.tandem}" if segment else "",
            charge.band,
            "includes an estimate" if self.group.has_estimate else "",
        ]
        return priced_line(
            key=segment_key(key, segment) if segment else key,
            description=", ".join(filter(None, words)),
            jurisdiction=charge.jurisdiction,
            price=charge.price,
            quantity=charge.quantity,
            unit=charge.unit,
            multipliers=charge.multipliers,
            steps=self.group.sources + charge.split.steps,
            factors=charge.split.factors,
            calls=charge.calls if charge.calls.kinds else None,
            **self._shared_fields,
        )

    def _charges_under(self, tariff: _Tariff) -> list[UsageCharge]:
        charges: list[UsageCharge] = []
        for rate, basis in tariff.rates:
            if rate.applies.allows_zone(self.group.site.zone):
                with self._gaps.noting():
                    charges += self._charges_at(rate, basis, tariff)
        return charges

    def _charges_at(self, rate: FiledRate, basis: Basis, tariff: _Tariff) -> Iterator[UsageCharge]:
        applies = rate.applies
        is_local = applies.is_local
        owed = []
        for band, split, calls in self.counter.quantities(rate, basis, tariff.book):
            if not tariff.book.is_interstate:
                split = self.after_resale.get((rate.code, band), split)
            for jurisdiction in tariff.jurisdictions:
                if (jurisdiction == LOCAL) == is_local and _is_shown(split, jurisdiction):
                    owed.append((band, split, calls, jurisdiction))
        if not owed:
            return
        if applies.tier:
            check_tiers(rate, tariff.rates)
        is_discounted = self.counter.is_discounted(rate, tariff.book)
        for site in segments_charged(rate, self.group.site, tariff.rates, tariff.book):
            times = transport_multipliers(
                applies, miles=site.miles, ends=site.ends, billing_percent=site.billing_percent
            )
            segment = site if site.route_id else None
            for band, split, calls, jurisdiction in owed:
                is_off_peak = is_discounted and band == "off-peak"
                try:
                    price = self._unit_prices(
                        tariff.book.is_interstate,
                        rate.code,
                        tariff.priced_as or jurisdiction,
                        self.day,
                        is_off_peak,
                    )
                except Missing as missing:
                    self._gaps.add(missing)
                else:
                    yield UsageCharge(
                        self.group, rate, basis.unit, jurisdiction, band, segment, split, price, times, calls
                    )

    def _with_cheaper_voip(self, charges: list[UsageCharge]) -> list[UsageCharge]:
        """The state tariff's rates take the VoIP minutes instead, if they come to less."""
        state = self._tariffs[0]
        interstate_voip = [charge for charge in charges if charge.jurisdiction == VOIP]
        if not interstate_voip:
            return charges
        state_voip = self._charges_under(state._replace(jurisdictions=(VOIP,), priced_as=INTRASTATE))
        if not state_voip or _cost(state_voip) >= _cost(interstate_voip):
            return charges
        return [*(charge for charge in charges if charge.jurisdiction != VOIP), *state_voip]

    def _check_covered(self, tariff: _Tariff, jurisdiction: str) -> None:
        """Minutes that a tariff must charge need a rate, and where rates go by zone, one for their zone."""
        is_local = jurisdiction == LOCAL
        site = self.group.site
        book = tariff.book
        rates = [(rate, basis) for rate, basis in tariff.rates if rate.applies.is_local == is_local]
        zones = {zone for rate, _ in rates for zone in rate.applies.zones}
        if zones and site.zone not in zones:
            lies = f"is in zone {site.zone}" if site.zone else "has no zone"
            reason = (
                f"Office {site.clli} {lies}. Tariff {book.code} has {self.group.kind.traffic} rates only for "
                f"zone {' or '.join(sorted(zones))}."
            )
            raise Missing(reason, wanted.Homing(site.office_id))
        # Local traffic that the tariff's local rates leave out, such as originating, is not charged for.
        if any(basis.is_for_carrying for _, basis in rates) or (is_local and has_local_rates(book, self.day)):
            return
        traits = [trait for trait in self.group.traits if not trait.endswith("by exchange")]
        applies = ["minutes", self.group.kind.traffic]
        if is_local:
            traits.append(JURISDICTIONS[LOCAL].lower())
            applies.append(LOCAL)
        reason = f"No rate of tariff {book.code} covers {', '.join(traits)} minutes on {self.day}."
        raise Missing(reason, wanted.Provision(book.tariff_id, self.day, applies=" ".join(applies)))

    @cached_property
    def _key(self) -> str:
        return group_key(self.day, self.group.place, self.group.kind)

    @cached_property
    def _shared_fields(self) -> dict[str, object]:
        group = self.group
        return {
            "section": Section.USAGE,
            "heading": f"{group.title}: {', '.join(group.traits)}, {group.span}",
            "period": group.span,
            "office": group.place.partition(",")[0],
            "origin": next((derived.origin for derived in group.derivations), None),
        }


def _tariffs_charging(group: Group, book: RateBook, bills_interstate: bool) -> list[_Tariff]:
    if book.is_interstate:
        return [_Tariff(book, group.interstate_rates, (VOIP, INTERSTATE))]
    if book.interstate:
        interstate = _Tariff(book.interstate, group.interstate_rates, (VOIP, INTERSTATE))
        return [_Tariff(book, group.rates, (INTRASTATE, LOCAL)), interstate]
    by_companion = (VOIP, INTERSTATE) if bills_interstate else (VOIP,)
    return [_Tariff(book, group.rates, (INTRASTATE, *by_companion, LOCAL))]


def _is_shown(split: Split, jurisdiction: str) -> bool:
    # A line that resale has brought to nothing stays, to show the credit.
    return bool(split.quantities.get(jurisdiction)) or (split.is_credited and jurisdiction == INTRASTATE)


def _cost(charges: Iterable[UsageCharge]) -> Fraction:
    """At the first tier's price, where there are tiers."""
    first = (each for each in charges if not (each.rate.applies.tier and each.rate.applies.tier.over))
    return sum((charge.exact for charge in first), Fraction(0))


def _credit_resale(pricers: Sequence[_GroupPricer], resales: Sequence[Resale]) -> None:
    places: list[tuple[_GroupPricer, str, str]] = []  # of each creditable line: pricer, rate code and band
    minutes: list[Creditable] = []
    for pricer in pricers:
        group = pricer.group
        terms = pricer.book.terms(ResaleTerms, pricer.day)
        for rate, basis in group.rates:
            # Resale is reported in minutes, so it can be taken off nothing else.
            if terms and rate.code in terms.rates and basis is Basis.MINUTES:
                for band, split, _ in pricer.counter.quantities(rate, basis, pricer.book):
                    places.append((pricer, rate.code, band))
                    minutes.append(Creditable(group.site.office_id, group.kind.direction, split))
    if not places:
        return
    first_pricer, _, _ = places[0]
    rule = first_pricer.book.cite(ResaleTerms, first_pricer.day)
    for (pricer, code, band), split in zip(places, after_resale(minutes, resales, rule), strict=True):
        pricer.after_resale[code, band] = split
