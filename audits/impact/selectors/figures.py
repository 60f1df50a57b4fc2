"""A study's lines added up, and the months of calls behind them."""

from collections import Counter
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Any

from django.db.models import QuerySet, Sum
from django.db.models.functions import TruncMonth

from accesstariff.core.values.money import ZERO, half_up
from accesstariff.core.values.words import counted
from audits.impact.models import Study, StudyLine


@dataclass(frozen=True)
class Coverage:
    """How many months of calls a study really had."""

    asked: int
    months: list[date]  # those of the bills for periods that had calls
    by_account: dict[str, int]  # the number of such periods, by account number

    def __str__(self) -> str:
        asked = f"of the {counted(self.asked, 'month')} asked for"
        if not self.months:
            return f"It had no calls in any {asked}, so usage rates add nothing to these figures."
        most = max(self.by_account.values())
        span = " to ".join(dict.fromkeys(f"{month:%B %Y}" for month in (self.months[0], self.months[-1])))
        sentence = f"It had calls for {most} {asked}, on the bills of {span}."
        fewer = [
            f"{number} has {count or 'none'}" for number, count in self.by_account.items() if count < most
        ]
        return f"{sentence} Account {'; '.join(fewer)}." if fewer else sentence

    @property
    def is_short(self) -> bool:
        return min(self.by_account.values(), default=0) < self.asked


def call_coverage(study: Study, lines: QuerySet[StudyLine]) -> Coverage | None:
    """Of the priced `lines`. None for a study from a release that did not keep it."""
    if study.started_at is None:
        return None
    periods = set(lines.filter(has_calls=True).values_list("account__number", "bill_date"))
    counts = Counter(number for number, _ in periods)
    numbers = sorted(set(lines.values_list("account__number", flat=True)))
    months = sorted({day.replace(day=1) for _, day in periods})
    return Coverage(study.months, months, {number: counts[number] for number in numbers})


@dataclass(frozen=True)
class Effect:
    label: Any
    present: Decimal
    proposed: Decimal

    @property
    def change(self) -> Decimal:
        return self.proposed - self.present

    @property
    def percent(self) -> Decimal | None:
        if not self.present:
            return None
        return half_up(100 * Fraction(self.change) / Fraction(self.present), 1)


def effects(lines: QuerySet[StudyLine], by: str) -> list[Effect]:
    """The lines added up by a field of theirs, or by `month`."""
    groups = lines.annotate(month=TruncMonth("bill_date")).values_list(by).order_by(by)
    return [Effect(*row) for row in groups.annotate(Sum("present"), Sum("proposed"))]


def whole_effect(lines: QuerySet[StudyLine]) -> Effect:
    sums = lines.aggregate(Sum("present"), Sum("proposed"))
    return Effect("Total", *(amount or ZERO for amount in sums.values()))
