"""Flags for drafts whose calls were accepted, and yet look wrong."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from fractions import Fraction
from typing import NamedTuple

from django.db.models import F, Max, Q, Sum

from accesstariff.core.links import link
from accesstariff.core.values.money import half_up
from accesstariff.core.values.periods import Period, add_months
from accesstariff.core.values.words import counted
from billing.invoices.models import Invoice
from billing.invoices.selectors import issued_invoices
from billing.runs.selectors.flags import Flag
from billing.usage.rules.kinds import Mark
from billing.usage.selectors import MILLISECONDS, live_totals
from billing.usage.selectors.finding import Call, runaway_calls

HIGH_PERCENT = 50
JUMP_POINTS = 15
FEWEST_MINUTES = 30  # A few withheld numbers must not stop a small account's bill.


class _Time(NamedTuple):
    unknown: int = 0
    all: int = 0

    @property
    def percent(self) -> Fraction:
        return Fraction(100 * self.unknown, self.all)


class UnknownShare:
    """Toll-free, 500, 700 and 900 calls never have a place, and so do not count."""

    def __init__(self, drafts: Collection[Invoice], months_compared: int) -> None:
        accounts_by_period = defaultdict(list)
        for draft in drafts:
            accounts_by_period[draft.period].append(draft.account_id)
        self._now: dict[tuple[int, Period], _Time] = {}
        self._before: dict[tuple[int, Period], _Time] = {}
        placeable = live_totals().alias(placeless=F("marks").bitand(int(Mark.TOLL_FREE | Mark.TO_500)))
        for period, accounts in accounts_by_period.items():
            days = (add_months(period.start, -months_compared), period.last)
            totals = placeable.filter(placeless=0, account__in=accounts, day__range=days)
            sums = [
                Sum(time, filter=when, default=0)
                for when in (Q(day__gte=period.start), Q(day__lt=period.start))
                for time in (F("unknown"), MILLISECONDS)
            ]
            named = {f"sum_{at}": each for at, each in enumerate(sums)}
            for account, *times in totals.values_list("account").annotate(**named):
                self._now[account, period] = _Time(*map(int, times[:2]))
                self._before[account, period] = _Time(*map(int, times[2:]))

    def flags(self, draft: Invoice) -> Iterator[Flag]:
        now = self._now.get((draft.account_id, draft.period), _Time())
        before = self._before.get((draft.account_id, draft.period), _Time())
        if now.unknown < FEWEST_MINUTES * 60_000:
            return
        has_jumped = before.all and now.percent - before.percent >= JUMP_POINTS
        if has_jumped or now.percent > HIGH_PERCENT:
            usual = f", against {half_up(before.percent)}% in the months before" if before.all else ""
            detail = (
                f"The numbers do not place {half_up(now.percent)}% of its minutes{usual}. "
                "Each file's page lists the numbers that could not be read."
            )
            yield Flag("Jurisdiction unknown", detail, link("usage_callfile_changelist"))


class Runaways:
    """One counts against the bill for its day or, if it came after that was issued, against the next."""

    def __init__(self, drafts: Collection[Invoice]) -> None:
        accounts = {draft.account_id for draft in drafts}
        issued = issued_invoices().filter(account__in=accounts).order_by()
        self._seen = dict(issued.values_list("account").annotate(Max("usage_batch")))
        may_be_new = Q(day__gte=min(draft.start_date for draft in drafts))
        if self._seen:
            may_be_new |= Q(batch__gt=min(self._seen.values()))
        self._calls: dict[int, list[Call]] = defaultdict(list)
        for call in runaway_calls(live_totals().filter(may_be_new, account__in=accounts)):
            self._calls[call.account_id].append(call)

    def flags(self, draft: Invoice) -> Iterator[Flag]:
        def is_on_it(call: Call) -> bool:
            is_late = call.batch.pk > self._seen.get(draft.account_id, call.batch.pk)
            return call.day in draft.period or (call.day < draft.start_date and is_late)

        if calls := list(filter(is_on_it, self._calls[draft.account_id])):
            longest = max(calls, key=lambda call: call.record["ms"])
            detail = (
                f"It has {counted(len(calls), 'call')} too long to believe, as when a switch loses a call's "
                f"end: {longest}. Such a call can be set aside."
            )
            days = {"first": min(call.day for call in calls), "last": max(call.day for call in calls)}
            yield Flag(
                "Very long call", detail, link("usage_struckcall_find", account=draft.account_id, **days)
            )
