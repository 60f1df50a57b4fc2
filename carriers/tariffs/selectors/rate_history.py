"""Rates side by side: across dates, issuing carriers and tariffs."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Literal

from accesstariff.core.values.money import ZERO, half_up
from accesstariff.core.web.charts import Chart
from carriers.tariffs.models import Rate, SheetRevision, Tariff
from carriers.tariffs.selectors.books import revision_order
from carriers.tariffs.selectors.searching import wanted_words

MOST_BARS = 30
MOST_LINES = 8


@dataclass
class RateHistory:
    """One rate of one issuing carrier, in each revision that has it."""

    spans: list[tuple[Rate, date]] = field(default_factory=list)  # each with the day it was cancelled

    @property
    def latest(self) -> Rate:
        return self.spans[-1][0]

    @property
    def tariff(self) -> Tariff:
        return self.latest.revision.sheet.tariff

    @property
    def label(self) -> str:
        return f"{self.tariff.code}: {self.latest.code}" + self._whose()

    def _whose(self) -> str:
        issuer = self.latest.issuer
        return f" ({issuer})" if issuer and issuer.code not in self.latest.code else ""

    def on(self, day: date) -> Rate | None:
        in_force = (rate for rate, end in reversed(self.spans) if rate.revision.effective_date <= day < end)
        return next(in_force, None)

    def amount_on(self, day: date) -> Decimal | None:
        """The figure, if one that can be billed is in force."""
        rate = self.on(day)
        if rate is None or rate.is_uncertain:
            return None
        return ZERO if rate.cell == Rate.Cell.NO_CHARGE else rate.amount

    def percent_change(self, first: date, last: date) -> Decimal | None:
        before = self.amount_on(first)
        after = self.amount_on(last)
        if not before or after is None or before == after:
            return None
        return half_up(Fraction(after - before) / Fraction(before) * 100, 1)

    def turning_days(self, first: date, last: date) -> set[date]:
        """The days after `first`, through `last`, on which a revision of it began or ended."""
        days = (day for rate, end in self.spans for day in (rate.revision.effective_date, end))
        return {day for day in days if first < day <= last}


def rate_histories(tariffs: Iterable[Tariff], query: str) -> list[RateHistory]:
    """The rates that have all the words of `query`, or of any part of it between commas."""
    choices = [words for words in map(wanted_words, query.split(",")) if words]

    def is_wanted(rate: Rate) -> bool:
        text = f"{rate.issuer or ''} {rate} {rate.code} {rate.usoc} {rate.kind}"
        return any(all(word.search(text) for word in words) for words in choices)

    revisions = SheetRevision.objects.official().filter(sheet__tariff__in=tariffs).defer("text")
    ordered = sorted(
        revisions.select_related("sheet__tariff").prefetch_related("rates__issuer"), key=revision_order
    )
    ends: dict[int, date] = {}
    histories: dict[tuple[str, int, str], RateHistory] = defaultdict(RateHistory)
    for revision in reversed(ordered):
        for rate in revision.rates.all():
            history = histories[revision.sheet.tariff.code, rate.issuer_id or 0, rate.code]
            history.spans.insert(0, (rate, ends.get(revision.sheet_id, date.max)))
        ends[revision.sheet_id] = revision.effective_date
    return [each for _, each in sorted(histories.items()) if any(is_wanted(rate) for rate, _ in each.spans)]


def rate_charts(histories: Sequence[RateHistory], first: date, last: date) -> Iterator[Chart]:
    """For each unit: the figures on both dates, and the course of any that moved."""
    by_unit: dict[tuple[str, str], list[RateHistory]] = defaultdict(list)
    for history in histories:
        by_unit[history.latest.kind, history.latest.unit].append(history)
    for (kind, unit), alike in by_unit.items():
        title = f"{kind.capitalize()} rates"
        if unit:
            title += f", per {unit}"
        symbol: Literal["", "$"] = "" if kind == "percent" else "$"
        priced = [each for each in alike if any(each.amount_on(day) is not None for day in (first, last))]
        if shown := priced[:MOST_BARS]:
            series = {str(day): [each.amount_on(day) for each in shown] for day in (first, last)}
            labels = [each.label for each in shown]
            yield Chart(title + _cut(shown, priced), labels, series, unit=symbol)
        moved = [each for each in alike if _has_moved(each, first, last)]
        if shown := moved[:MOST_LINES]:
            days = sorted({first, last}.union(*(each.turning_days(first, last) for each in shown)))
            series = {each.label: [each.amount_on(day) for day in days] for each in shown}
            heading = f"{title}, at each revision{_cut(shown, moved)}"
            yield Chart(heading, list(map(str, days)), series, "steps", symbol)


def _has_moved(history: RateHistory, first: date, last: date) -> bool:
    days = {first, *history.turning_days(first, last)}
    amounts = {history.amount_on(day) for day in days}
    return len(amounts - {None}) > 1


def _cut(shown: Sequence[RateHistory], whole: Sequence[RateHistory]) -> str:
    return f" (the first {len(shown)} of {len(whole)})" if len(shown) < len(whole) else ""
