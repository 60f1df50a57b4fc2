"""Factored originating and imputed terminating minutes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction

from accesstariff.core.values.money import figure
from billing.usage.rules.totals import Derivation, Origin, Seconds, UsageTotal
from carriers.tariffs.rules.book import Citation, RateBook
from carriers.tariffs.rules.terms.other_usage import TrafficStudyTerms


@dataclass(frozen=True)
class Study:
    office_id: int
    feature_group: str
    traffic: str
    effective_date: date
    is_accounts_own: bool
    completion_ratio: Decimal | None
    minutes_per_attempt: Decimal | None
    terminating_ratio: Decimal | None
    origin: Origin

    def covers(self, total: UsageTotal) -> bool:
        own = self.office_id, self.feature_group, self.traffic
        is_alike = (total.office_id, total.kind.feature_group, total.kind.traffic) == own
        return is_alike and self.effective_date <= total.day and not total.kind.is_transit


def studied(studies: Sequence[Study], recorded: Sequence[UsageTotal], book: RateBook) -> Iterator[UsageTotal]:
    """What the studies add to recorded minutes, as far as the tariff allows."""
    for total in recorded:
        covering = (study for study in studies if study.covers(total))
        study = max(covering, key=lambda each: (each.is_accounts_own, each.effective_date), default=None)
        if not (study and total.minutes):
            continue
        terms = book.terms(TrafficStudyTerms, total.day)
        if terms is None:
            continue
        group = total.kind.feature_group.upper()
        rule = book.cite(TrafficStudyTerms, total.day)
        if group in terms.factored:
            yield from _factored(total, study, rule)
        if group in terms.imputed:
            yield from _imputed(total, study, rule)


def _factored(total: UsageTotal, study: Study, rule: Citation) -> Iterator[UsageTotal]:
    """The time spent on attempts. It is split by jurisdiction and by hour as the recorded calls are."""
    if not (study.completion_ratio and study.minutes_per_attempt and total.calls):
        return
    added = total.calls / Fraction(study.completion_ratio) * Fraction(study.minutes_per_attempt)
    working = (
        f"{total.calls:,} messages ÷ {study.completion_ratio:f} completed × {study.minutes_per_attempt:f} "
        f"minutes an attempt = {figure(added, 4)} minutes without conversation ({rule})"
    )
    ratio = added / total.minutes
    yield UsageTotal(
        total.day,
        total.office_id,
        total.kind,
        peak=total.peak * ratio,
        off_peak=total.off_peak * ratio,
        answered=0,  # The calls are those of `total`.
        derived=_derivation("Factored", working, total, study),
    )


def _imputed(total: UsageTotal, study: Study, rule: Citation) -> Iterator[UsageTotal]:
    """Where outgoing calls went says nothing of incoming ones, so the PIU divides these."""
    if not study.terminating_ratio:
        return
    ratio = Fraction(study.terminating_ratio)
    working = (
        f"{figure(total.minutes, 4)} originating minutes × {study.terminating_ratio:f} = "
        f"{figure(total.minutes * ratio, 4)} terminating ({rule})"
    )
    yield UsageTotal(
        total.day,
        total.office_id,
        replace(total.kind, traffic="terminating"),
        peak=Seconds(unknown=total.peak.all * ratio),
        off_peak=Seconds(unknown=total.off_peak.all * ratio),
        derived=_derivation("Imputed", working, total, study),
    )


def _derivation(label: str, working: str, total: UsageTotal, study: Study) -> Derivation:
    return Derivation(label, working, study.origin, is_estimate=total.is_estimate)
