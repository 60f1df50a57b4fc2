"""Summaries and counts that may not be billed as their author meant."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from typing import Any, NamedTuple

from django.db.models import Exists, F, OuterRef, Q, QuerySet
from django.db.models.functions import Coalesce

from accesstariff.core.values.words import counted
from billing.summaries.models import LostRecords, UsageSummary
from billing.summaries.selectors.lost import totals_of_several_days
from billing.usage.rules.kinds import call_kind
from billing.usage.selectors import live_totals

ON_CALLS = "Summary and calls"
ON_LOST_DAYS = "Summary for lost days"


class Doubt(NamedTuple):
    summary: UsageSummary
    label: str
    detail: str


def doubts_about(summaries: QuerySet[UsageSummary]) -> list[Doubt]:
    """Summaries that may double calls, or that stand for several lost days. One query if there are none."""
    if not summaries.exists():
        return []
    same_place = live_totals().filter(account=OuterRef("account"), office=OuterRef("office"))
    calls = same_place.filter(day__gte=OuterRef("since"), day__lte=OuterRef("day"))
    losses = LostRecords.objects.filter(
        office=OuterRef("office"), start_date__lte=OuterRef("day"), end_date__gte=OuterRef("day")
    )
    marked = summaries.annotate(since=Coalesce("first_day", "day"))
    marked = marked.annotate(has_calls=Exists(calls), is_lost=Exists(losses))
    suspects = marked.filter(Q(has_calls=True) | Q(is_lost=True, first_day=None))
    by_place: dict[tuple[int, int], list[UsageSummary]] = defaultdict(list)
    for summary in suspects.select_related("office").order_by("day", "pk"):
        by_place[summary.account_id, summary.office_id].append(summary)
    return [doubt for own in by_place.values() for doubt in (*_on_calls(own), *_on_lost_days(own))]


def outside_their_account(rows: QuerySet[Any]) -> QuerySet[Any]:
    """Summaries or counts that no bill takes, because their account's days have changed since."""
    return rows.filter(Q(day__lt=F("account__start_date")) | Q(day__gt=F("account__end_date")))


def _on_calls(summaries: list[UsageSummary]) -> Iterator[Doubt]:
    """They are of one account and office. Calls of another direction or feature group are not the same."""
    first = min(summary.days.start for summary in summaries)
    totals = live_totals().filter(
        account=summaries[0].account_id, office=summaries[0].office_id, day__range=(first, summaries[-1].day)
    )
    calls: dict[tuple[date, str, str], int] = defaultdict(int)
    for day, marks, count in totals.values_list("day", "marks", "calls"):
        kind = call_kind(marks)
        calls[day, kind.direction, kind.feature_group] += count
    for summary in summaries:
        direction = summary.kind.direction
        count = sum(calls[day, direction, summary.feature_group] for day in summary.days.dates)
        if count:
            when = summary.days if summary.days.days > 1 else summary.day
            detail = (
                f"{summary.office} has both a summary and {counted(count, f'{direction} call')} for {when}. "
                "Both are billed, so delete the summary if it counts the same calls."
            )
            yield Doubt(summary, ON_CALLS, detail)


def _on_lost_days(summaries: list[UsageSummary]) -> Iterator[Doubt]:
    several = totals_of_several_days(summaries[0].account_id, summaries[0].office_id)
    by_last_day = {days.last: days for days in several}
    for summary in summaries:
        if summary.first_day is None and summary.day in by_last_day:
            detail = (
                f"The summary of {summary.office} for {summary.day} is taken as the total for the lost days "
                f"{by_last_day[summary.day]}, in place of their estimate. Give its first day to settle that."
            )
            yield Doubt(summary, ON_LOST_DAYS, detail)
