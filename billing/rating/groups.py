"""Gathering totals into the groups whose minutes are rounded together."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from fractions import Fraction
from functools import cache, cached_property, partial, reduce
from operator import add
from typing import NamedTuple

from accesstariff.core.values.money import figure
from accesstariff.core.values.periods import Period
from billing.rating.keys import place_key, pool_key
from billing.rating.lines import Step
from billing.rating.transport import Site
from billing.usage.rules.totals import ACCESS_CODES, TOLL, CallKind, Derivation, Seconds, UsageTotal
from carriers.jurisdiction.rules.factors import FactorSet
from carriers.orders.rules.line_uses import DIRECTORY, FORWARDED, LINE_USES, WATS
from carriers.tariffs.rules.book import FiledRate, RateBook
from carriers.tariffs.rules.dimensions import FEATURE_GROUPS, Dimension
from carriers.tariffs.rules.terms.factors import PiuTerms
from carriers.tariffs.rules.terms.other_usage import SecondaryCarrierTerms
from carriers.tariffs.rules.terms.usage import UsageTerms
from carriers.tariffs.rules.words import Basis, Condition, SegmentKind

_TRAFFIC_ORDER = list(Dimension.TRAFFIC.meanings)


class UsageRate(NamedTuple):
    """A rate that call records drive, and what it counts."""

    rate: FiledRate
    basis: Basis


@dataclass(frozen=True)
class OfficeUsage:
    """An office's totals over days that are priced alike."""

    site: Site
    span: Period
    totals: tuple[UsageTotal, ...]


@dataclass
class Group:
    place: str  # the office, or the tandem that stands for its offices
    site: Site
    span: Period
    kind: CallKind  # blank in whatever no rate depends on
    rates: Sequence[UsageRate]  # of the state tariff
    interstate_rates: Sequence[UsageRate]
    is_pooled: bool = False
    totals: list[UsageTotal] = field(default_factory=list)

    @cached_property
    def traits(self) -> list[str]:
        """What sets these calls apart, leaving out what is usual. These words are for the reader."""
        traits = [word.upper() if word in FEATURE_GROUPS else word for word in self.kind.unusual_words()]
        if self.kind.is_transit:
            traits.append("transit")
        if self.kind.is_secondary:
            traits.append("secondary carrier")
        if self.kind.locality:
            traits.append(f"{self.kind.locality} by exchange")
        if self.kind.service:
            traits.append(LINE_USES.get(self.kind.service) or f"{self.kind.service} calls")
        if self.kind.trunk_group:
            traits.append(f"line {self.kind.trunk_group.upper()}")
        return traits

    @property
    def title(self) -> str:
        """The place, for the reader."""
        if self.site.measured_to:
            return f"{self.place}, {self.site.miles} mi to {self.site.measured_to}"
        return f"{self.site.clli}, {self.site.route.name}" if self.site.route else self.place

    @property
    def queries(self) -> int:
        """All toll-free queries, with vertical features or without."""
        return sum(total.queries for total in self.totals)

    @property
    def vertical_queries(self) -> int:
        return sum(total.vertical_queries for total in self.totals)

    @property
    def recorded(self) -> list[UsageTotal]:
        """The totals that come from call records."""
        return [total for total in self.totals if not total.derived]

    @property
    def derivations(self) -> list[Derivation]:
        return [total.derived for total in self.totals if total.derived]

    @cached_property
    def has_estimate(self) -> bool:
        return any(total.is_estimate for total in self.totals)

    @cached_property
    def sources(self) -> tuple[Step, ...]:
        """Where the minutes come from, if not from call records alone."""
        steps = [Step(derived.label, derived.arithmetic) for derived in self.derivations]
        if steps and self.recorded:
            minutes = sum(total.minutes for total in self.recorded)
            calls = sum(total.calls for total in self.recorded)
            steps.insert(0, Step("Call records", f"{calls:,} with {figure(minutes, 4)} minutes"))
        return tuple(steps)

    def seconds(self, band: str = "") -> Seconds:
        return self._seconds[band]

    def unknown_by_office(self, band: str = "") -> dict[int, Fraction]:
        """The seconds of unknown place, if it pools offices. Each may have a PIU of its own."""
        if not self.is_pooled:
            return {}
        unknown: dict[int, Fraction] = defaultdict(Fraction)
        for total in self.totals:
            unknown[total.office_id] += 0 if band == "off-peak" else total.peak.unknown
            unknown[total.office_id] += 0 if band == "peak" else total.off_peak.unknown
        return {office: seconds for office, seconds in unknown.items() if seconds}

    @cached_property
    def _seconds(self) -> dict[str, Seconds]:
        peak = reduce(add, (total.peak for total in self.totals))
        off_peak = reduce(add, (total.off_peak for total in self.totals))
        return {"peak": peak, "off-peak": off_peak, "": peak + off_peak}


def group_usage(usage: Iterable[OfficeUsage], book: RateBook, factors: FactorSet) -> list[Group]:
    """An office or a feature group that has a factor to itself is not pooled with others."""
    offices_with_factors = {each.office_id for each in factors.factors if not each.is_developed_monthly}
    has_feature_group_factor = any(
        factor.service in FEATURE_GROUPS or factor.is_developed_monthly for factor in factors.factors
    )
    rated_as = cache(partial(_rated_as, book, has_feature_group_factor, factors.has_local))
    scopes = {factor.scope for factor in factors.factors}
    groups: dict[tuple[str, Period, CallKind], Group] = {}
    for office in usage:
        site = office.site
        day = office.span.start
        terms = book.terms(UsageTerms, day) or UsageTerms()
        has_own_way = site.route or site.measured_to
        may_be_pooled = site.tandem and not has_own_way and site.office_id not in offices_with_factors
        is_pooled = bool(terms.rounded_per == "tandem" and may_be_pooled)
        is_zoned = is_pooled and any(
            rate.applies.zones for rates in _usage_rates(book, day) for rate, _ in rates
        )
        place = place_key(pool_key(site) if is_pooled else site.clli, site, is_zoned=is_zoned)
        for total in office.totals:
            kind = total.kind
            if kind.service in ACCESS_CODES and not _is_priced_apart(kind.service, site, scopes, book, day):
                kind = replace(kind, service="")
            kind, rates, interstate_rates = rated_as(kind, day, site.is_remote)
            key = (place, office.span, kind)
            if key not in groups:
                groups[key] = Group(place, site, office.span, kind, rates, interstate_rates, is_pooled)
            groups[key].totals.append(total)
    return sorted(groups.values(), key=_order_on_bill)


def _is_priced_apart(access_code: str, site: Site, scopes: set[str], book: RateBook, day: date) -> bool:
    """Whether these calls have a PIU or miles of their own. If not, they are rounded with the rest."""
    terms = book.terms(PiuTerms, day)
    has_default = terms and access_code in terms.interstate_unless_reported
    return bool(site.measured_to or has_default) or access_code in scopes


def _order_on_bill(group: Group) -> tuple[str, Period, int, CallKind]:
    return group.place, group.span, _TRAFFIC_ORDER.index(group.kind.traffic), group.kind


def _usage_rates(book: RateBook, day: date) -> list[list[UsageRate]]:
    """Those of the state tariff, and those of the interstate one."""
    editions = [
        each.on(day).rates.values() if each else () for each in (book.state_book, book.interstate_book)
    ]
    return [
        [UsageRate(rate, rate.applies.basis) for rate in rates if rate.applies.basis] for rates in editions
    ]


def _rated_as(
    book: RateBook,
    has_feature_group_factor: bool,
    has_local_factor: bool,
    kind: CallKind,
    day: date,
    is_remote: bool,
) -> tuple[CallKind, list[UsageRate], list[UsageRate]]:
    """The kind without what no rate or factor depends on, and the rates that it takes in each tariff."""
    state, interstate = _usage_rates(book, day)
    is_any_toll = kind.locality == TOLL and not has_local_factor  # like the calls that could not be placed
    terms = book.terms(UsageTerms, day) or UsageTerms()
    line = kind.trunk_group if terms.rounds_each_line and kind.feature_group == "fga" else ""
    kind = replace(kind, trunk_group=line, locality="" if is_any_toll else kind.locality)
    if not kind.is_secondary:
        kind = kind.without(_unused_dimensions([*state, *interstate], has_feature_group_factor))

    def taken(rates: list[UsageRate], own: RateBook | None) -> list[UsageRate]:
        waived = _waived_codes(kind, own.terms(SecondaryCarrierTerms, day) if own else None)
        covering = [each for each in rates if covers(each, kind)]
        if is_remote and not any(rate.applies.is_transmission for rate, _ in covering):
            covering += _for_link_to_host(rates, kind)
        if is_remote:
            covering += (each for each in _ports_of_a_remote(rates, kind) if each not in covering)
        return [each for each in covering if each.rate.code not in waived]

    return kind, taken(state, book.state_book), taken(interstate, book.interstate_book)


def _for_link_to_host(rates: Iterable[UsageRate], kind: CallKind) -> Iterator[UsageRate]:
    """A direct trunk ends at the host. From there to a remote, its calls share trunks as tandem calls do."""
    for each in rates:
        applies = each.rate.applies
        is_for_link = applies.is_transmission and applies.allows_segment(SegmentKind.HOST)
        if is_for_link and covers(each, replace(kind, route="tandem")):
            limited = replace(applies, segments=(SegmentKind.HOST,))
            yield UsageRate(replace(each.rate, applies=limited), each.basis)


def _ports_of_a_remote(rates: Iterable[UsageRate], kind: CallKind) -> list[UsageRate]:
    ports = (each for each in rates if Condition.SHARED_PORT in each.rate.applies.conditions)
    return [each for each in ports if covers(each, replace(kind, route="tandem"))]


def _unused_dimensions(rates: Sequence[UsageRate], has_feature_group_factor: bool) -> set[Dimension]:
    used = {Dimension.TRAFFIC}  # it always chooses the factors
    if has_feature_group_factor:
        used.add(Dimension.FEATURE_GROUP)
    for rate, _ in rates:
        used.update(dimension for dimension in Dimension if rate.applies.named(dimension))
    return set(Dimension) - used


def _waived_codes(kind: CallKind, terms: SecondaryCarrierTerms | None) -> tuple[str, ...]:
    """A secondary carrier charges no transport, except on originating Feature Group A."""
    is_originating_fga = kind.feature_group == "fga" and kind.direction == "originating"
    if terms and kind.is_secondary and not is_originating_fga:
        return terms.transport_rates
    return ()


def covers(usage_rate: UsageRate, kind: CallKind) -> bool:
    applies = usage_rate.rate.applies
    is_transit_rate = Condition.TRANSIT in applies.conditions
    if usage_rate.basis.is_for_carrying and kind.is_transit != is_transit_rate:
        return False
    if Condition.SHARED_PORT in applies.conditions and kind.service == DIRECTORY:
        return False
    if Condition.COMMON_LINE in applies.conditions and kind.service == WATS:
        return False
    if Condition.COMMON_LINE in applies.conditions and kind.service == FORWARDED:
        kind = replace(kind, traffic="terminating")
    return all(applies.allows(dimension, kind.word(dimension)) for dimension in Dimension)
