"""Sharing out among end offices what was counted only at a tandem or an entry switch."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction

from accesstariff.core.values import wanted
from accesstariff.core.values.errors import Missing
from accesstariff.core.values.money import figure, half_up
from billing.usage.rules.totals import CallKind, Derivation, Origin, Seconds, UsageTotal

# What an office's share is measured in.
TOLL_FREE_MINUTES = "toll-free minutes"
SUBSCRIBER_LINES = "subscriber lines"
BASES = (TOLL_FREE_MINUTES, SUBSCRIBER_LINES)


@dataclass(frozen=True)
class Ratio:
    office_id: int
    tandem: str
    basis: str
    effective_date: date
    own: int
    whole: int


@dataclass(frozen=True)
class Count:
    tandem: str
    day: date
    kind: CallKind
    minutes: Decimal
    off_peak_minutes: Decimal
    messages: int
    queries: int
    vertical_queries: int
    origin: Origin

    @property
    def basis(self) -> str:
        return TOLL_FREE_MINUTES if self.kind.traffic == "toll-free" else SUBSCRIBER_LINES


def shared(count: Count, ratios: Sequence[Ratio], day: date) -> Iterator[UsageTotal]:
    """Each office's part, as totals of `day`. What the ratios leave over is other companies'."""
    before = Fraction()
    for ratio in _in_force(count, ratios):
        part = Fraction(ratio.own, ratio.whole)
        messages = _whole_part(count.messages, before, part)
        basic = _whole_part(count.queries - count.vertical_queries, before, part)
        vertical = _whole_part(count.vertical_queries, before, part)
        before += part
        minutes = Fraction(count.minutes) * part
        off_peak = Fraction(count.off_peak_minutes) * part
        results = []
        if count.minutes:
            results.append(f"× {figure(count.minutes)} minutes = {figure(minutes, 4)}")
        if count.queries:
            results.append(f"× {figure(count.queries)} queries = {figure(basic + vertical, 4)}")
        working = (
            f"Counted at {count.tandem} through {count.day}. This office has {ratio.own:,} of "
            f"{ratio.whole:,} {ratio.basis}: {figure(100 * part, 4)}% {', and '.join(results)}"
        )
        yield UsageTotal(
            day,
            ratio.office_id,
            count.kind,
            calls=messages,
            answered=messages if count.messages else None,
            peak=Seconds(unknown=60 * (minutes - off_peak)),
            off_peak=Seconds(unknown=60 * off_peak),
            queries=basic + vertical,
            vertical_queries=vertical,
            derived=Derivation("Shared out", working, count.origin),
        )


def _in_force(count: Count, ratios: Sequence[Ratio]) -> list[Ratio]:
    newest = {}
    for ratio in sorted(ratios, key=lambda ratio: (ratio.office_id, ratio.effective_date)):
        if ratio.tandem == count.tandem and ratio.basis == count.basis and ratio.effective_date <= count.day:
            newest[ratio.office_id] = ratio
    what = f"the {count.basis} behind {count.tandem} on {count.day}"
    if not newest:
        reason = f"No office has a share of {what}."
        raise Missing(reason, wanted.OfficeShare(count.tandem, count.basis))
    if sum(Fraction(ratio.own, ratio.whole) for ratio in newest.values()) > 1:
        reason = f"The offices' shares of {what} come to more than the whole."
        raise Missing(reason, wanted.ConsistentShares(count.tandem))
    return [ratio for ratio in newest.values() if ratio.own]


def _whole_part(number: int, before: Fraction, part: Fraction) -> int:
    """Rounding the running total keeps the offices' parts from adding up to more or less than was counted."""
    return int(half_up(number * (before + part)) - half_up(number * before))
