"""What an account's lines and trunks tell about its calls, and the usage that is owed if they leave early."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from fractions import Fraction

from accesstariff.core.values.money import figure
from accesstariff.core.values.periods import Period
from billing.summaries.rules.estimates import weighted
from billing.summaries.rules.minimum import days_short
from billing.usage.rules.totals import CallKind, Derivation, Origin, UsageTotal
from carriers.orders.rules.line_uses import applies_to
from carriers.tariffs.rules.book import RateBook
from carriers.tariffs.rules.terms.billing import MonthlyTerms


@dataclass(frozen=True)
class Trunks:
    circuit: str
    feature_group: str
    quantity: int
    routing: str  # empty if it is not on record
    office_id: int | None  # the end office of a direct group
    in_service: Period
    use: str
    names: tuple[str, ...]  # by which calls are told to be theirs
    origin: Origin

    @property
    def last_day(self) -> date:
        return self.in_service.last

    def may_carry(self, total: UsageTotal) -> bool:
        kind = total.kind
        if kind.trunk_group and self.names:
            return kind.trunk_group in self.names
        return (
            kind.feature_group == self.feature_group
            and self.routing in ("", kind.route)
            and self.office_id in (None, total.office_id)
        )


def naming_dates(groups: Sequence[Trunks]) -> set[date]:
    """The days on which a name in the call records passes from one use to another."""
    return {
        later.in_service.start
        for later in groups
        for earlier in groups
        if earlier.in_service.end <= later.in_service.start
        and earlier.use != later.use
        and set(earlier.names) & set(later.names)
    }


def with_line_uses(totals: list[UsageTotal], groups: Sequence[Trunks]) -> list[UsageTotal]:
    """Each total with the use of the lines that its calls name. None may span one of the `naming_dates`."""
    if not any(group.use for group in groups):
        return totals
    return [replace(total, kind=_with_use(total.kind, total.day, groups)) for total in totals]


def _with_use(kind: CallKind, day: date, groups: Sequence[Trunks]) -> CallKind:
    named = [group for group in groups if kind.trunk_group in group.names]
    begun = [group for group in named if group.in_service.start <= day]
    group = begun[-1] if begun else next(iter(named), None)
    if group and group.use and applies_to(group.use, kind.traffic, kind.feature_group):
        return replace(kind, service=group.use)
    return kind


def estimated_after_leaving(
    leaving: Trunks,
    groups: Sequence[Trunks],
    history: Sequence[UsageTotal],
    served: Period,
    day: date,
    book: RateBook,
) -> Iterator[UsageTotal]:
    """The trunks' daily usage while they `served`, for each day that is left of their minimum period.

    `history` is the account's usage on those days. What several groups may have carried is shared by their
    trunks and days. The totals are dated `day`.
    """
    short = days_short(leaving.in_service, book)
    rule = book.cite(MonthlyTerms, leaving.last_day)
    alike: dict[tuple[int, CallKind], list[UsageTotal]] = defaultdict(list)
    for total in history:
        if leaving.may_carry(total):
            alike[total.office_id, total.kind].append(total)
    for totals in alike.values():
        carriers = [group for group in groups if group.may_carry(totals[0])]
        trunk_days = sum(group.quantity * group.in_service.days_in(served) for group in carriers)
        ratio = Fraction(leaving.quantity * short, trunk_days)
        minutes = sum(total.minutes for total in totals)
        working = (
            f"{leaving.circuit} ended on {leaving.last_day}, {short} days before its minimum period did. "
            f"{figure(minutes, 4)} minutes ÷ {trunk_days:,} trunk-days × {leaving.quantity:,} trunks × "
            f"{short} days = {figure(minutes * ratio, 4)} minutes ({rule})"
        )
        derived = Derivation("Minimum period", working, leaving.origin, is_estimate=True)
        yield weighted([(total, ratio) for total in totals], day, derived)
