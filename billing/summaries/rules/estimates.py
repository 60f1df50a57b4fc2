"""Estimating the usage of days whose records are lost."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction

from accesstariff.core.values.money import figure, half_up
from accesstariff.core.values.periods import DAY, Period
from billing.usage.rules.totals import CallKind, Derivation, Origin, Seconds, UsageTotal
from carriers.tariffs.rules.book import Citation


@dataclass(frozen=True)
class Loss:
    """One office's lost days, as one account sees them."""

    office_id: int
    began: date
    days: Period  # some or all of those from `began`
    is_partial: bool
    heard: Collection[date]  # the days on which the office recorded anything, for any account
    totalled: Collection[date]  # the days that lie in one of the account's summaries of several days
    recorded: Mapping[date, Sequence[UsageTotal]]  # the account's usage there, by day
    origin: Origin


def days_totalled(
    first: date | None, last: date, lost: Collection[date], unreported: Collection[date]
) -> Period:
    """The days that a summary covers.

    One that is dated on a lost day, and names no first day, also covers the `unreported` days before it.
    """
    if first is None:
        first = last
        while last in lost and first - DAY in unreported:
            first -= DAY
    return Period(first, last + DAY)


def estimated(loss: Loss, span: Period, rule: Citation) -> Iterator[UsageTotal]:
    """Each lost day is the average of the same weekday before the loss, or else of all days before it."""
    known = [day for day in loss.recorded if day < loss.began and day not in loss.totalled]
    if not known:
        return
    without_summary = [day for day in span.within(loss.days).dates if day not in loss.totalled]
    lost = [day for day in without_summary if loss.is_partial or day not in loss.heard]
    # By kind: the earlier totals that make up the estimate, each with its weight, and the arithmetic.
    parts: dict[CallKind, list[tuple[UsageTotal, Fraction]]] = defaultdict(list)
    workings: dict[CallKind, list[str]] = defaultdict(list)
    for day in lost:
        alike = [each for each in known if each.weekday() == day.weekday()] or known
        earlier = [total for each in alike for total in loss.recorded[each]]
        for kind in sorted({total.kind for total in earlier}):
            minutes = _minutes(earlier, kind)
            usual = minutes / len(alike)
            found = _minutes(loss.recorded.get(day, ()), kind)
            if usual > found:
                parts[kind] += [(total, (usual - found) / minutes) for total in earlier if total.kind == kind]
                less = f" − {figure(found, 4)} recorded" if found else ""
                workings[kind].append(
                    f"{day}: {figure(minutes, 4)} minutes ÷ {len(alike)} earlier days{less}"
                )
    for kind, own in parts.items():
        minutes = sum((total.minutes * weight for total, weight in own), Fraction())
        working = (
            f"Records are lost. {'; '.join(workings[kind])}; in all {figure(minutes, 4)} minutes ({rule})"
        )
        yield weighted(own, span.start, Derivation("Estimated", working, loss.origin, is_estimate=True))


def weighted(parts: list[tuple[UsageTotal, Fraction]], day: date, derived: Derivation) -> UsageTotal:
    """The sum of totals of one office and kind, each times its weight."""
    first, _ = parts[0]
    return UsageTotal(
        day,
        first.office_id,
        first.kind,
        peak=sum((total.peak * weight for total, weight in parts), Seconds()),
        off_peak=sum((total.off_peak * weight for total, weight in parts), Seconds()),
        calls=_count(parts, "calls"),
        answered=None if any(total.answered is None for total, _ in parts) else _count(parts, "answered"),
        lnp_queries=_count(parts, "lnp_queries"),
        queries=_count(parts, "queries"),
        vertical_queries=_count(parts, "vertical_queries"),
        derived=derived,
    )


def _minutes(totals: Sequence[UsageTotal], kind: CallKind) -> Fraction:
    return sum((total.minutes for total in totals if total.kind == kind), Fraction())


def _count(parts: list[tuple[UsageTotal, Fraction]], field: str) -> int:
    return int(half_up(sum(getattr(total, field) * weight for total, weight in parts)))
