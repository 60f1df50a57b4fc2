"""Gathering totals into the groups whose minutes are rounded together."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cache, cached_property, partial, reduce
from operator import add

from accesstariff.core.values.money import figure
from accesstariff.core.values.periods import Period
from billing.rating.keys import pool_key
from billing.rating.lines import Step
from billing.rating.transport import Site
from billing.usage.rules.totals import CallKind, Derivation, Seconds, UsageTotal
from carriers.jurisdiction.rules.factors import FactorSet
from carriers.tariffs.rules import applicability
from carriers.tariffs.rules.book import FiledRate, RateBook
from carriers.tariffs.rules.terms.other_usage import SecondaryCarrierTerms
from carriers.tariffs.rules.terms.usage import UsageTerms

_DIMENSIONS = {
    "route": applicability.ROUTES,
    "feature_group": applicability.FEATURE_GROUPS,
    "minute_class": applicability.CLASSES,
    "lata": applicability.LATAS,
}
_TRAFFIC_ORDER = list(applicability.TRAFFIC)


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
    rates: Sequence[FiledRate]
    totals: list[UsageTotal] = field(default_factory=list)

    @cached_property
    def traits(self) -> list[str]:
        """What sets these calls apart, leaving out what is usual. These words are for the reader."""
        kind = self.kind
        usual = CallKind("", route="")
        words = [
            word for name in _DIMENSIONS if (word := getattr(kind, name)) not in ("", getattr(usual, name))
        ]
        words = [word.upper() if word.startswith("fg") else word for word in words]
        marks = {"transit": kind.is_transit, "secondary carrier": kind.is_secondary}
        return [kind.traffic, *words, *(mark for mark, applies in marks.items() if applies)]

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
            minutes, calls = (sum(getattr(t, field) for t in self.recorded) for field in ("minutes", "calls"))
            steps.insert(0, Step("Call records", f"{calls:,} with {figure(minutes, 4)} minutes"))
        return tuple(steps)

    def seconds(self, band: str = "") -> Seconds:
        return self._seconds[band]

    @cached_property
    def _seconds(self) -> dict[str, Seconds]:
        peak = reduce(add, (total.peak for total in self.totals))
        off_peak = reduce(add, (total.off_peak for total in self.totals))
        return {"peak": peak, "off-peak": off_peak, "": peak + off_peak}


def group_usage(usage: Iterable[OfficeUsage], book: RateBook, factors: FactorSet) -> list[Group]:
    """An office or a feature group that has a factor to itself is not pooled with others."""
    own_factors = {factor.office_id for factor in factors.factors}
    own_services = {factor.service for factor in factors.factors if factor.service}
    groups: dict[tuple[str, Period, CallKind], Group] = {}
    rated_as = cache(partial(_rated_as, book, own_services))
    for each in usage:
        site = each.site
        day = each.span.start
        per_tandem = (book.terms(UsageTerms, day) or UsageTerms()).rounded_per == "tandem"
        is_pooled = per_tandem and site.tandem and site.office_id not in own_factors
        place = pool_key(site) if is_pooled else site.clli
        for total in each.totals:
            kind, rates = rated_as(total.kind, day)
            if (key := (place, each.span, kind)) not in groups:
                groups[key] = Group(place, site, each.span, kind, rates)
            groups[key].totals.append(total)
    return sorted(
        groups.values(), key=lambda g: (g.place, g.span, _TRAFFIC_ORDER.index(g.kind.traffic), g.kind)
    )


def _rated_as(
    book: RateBook, own_services: set[str], kind: CallKind, day: date
) -> tuple[CallKind, list[FiledRate]]:
    """The kind without what no rate or factor depends on, and the rates that it takes."""
    rates = [rate for rate in book.on(day).rates.values() if rate.applies.basis]
    words = {word for rate in rates for word in rate.applies.words} | own_services
    ignored = {name: "" for name, among in _DIMENSIONS.items() if words.isdisjoint(among)}
    pooled = kind if kind.is_secondary else replace(kind, **ignored)  # type: ignore[arg-type]
    waived = _waived(kind, book.terms(SecondaryCarrierTerms, day))
    return pooled, [rate for rate in rates if _covers(rate, pooled) and rate.code not in waived]


def _waived(kind: CallKind, terms: SecondaryCarrierTerms | None) -> tuple[str, ...]:
    pays_transport = not kind.is_secondary or (kind.feature_group, kind.direction) == ("fga", "originating")
    return terms.transport_rates if terms and not pays_transport else ()


def _covers(rate: FiledRate, kind: CallKind) -> bool:
    applies = rate.applies
    return (
        applies.allows(kind.traffic, applicability.TRAFFIC)
        and all(applies.allows(getattr(kind, name), among) for name, among in _DIMENSIONS.items())
        and (applies.basis != "minutes" or kind.is_transit == ("transit" in applies))
    )
