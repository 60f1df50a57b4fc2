"""Flags for drafts whose calls were accepted, and yet look wrong."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from datetime import timedelta
from fractions import Fraction
from typing import Any, NamedTuple

from django.db.models import DateField, Exists, F, Max, OuterRef, Q, QuerySet, Sum
from django.db.models.functions import Cast, Coalesce

from accesstariff.core.links import link
from accesstariff.core.values.money import half_up
from accesstariff.core.values.words import counted
from billing.invoices.models import Invoice
from billing.invoices.selectors import issued_invoices
from billing.runs.selectors.flags import Flag
from billing.usage.models import DailyTotal
from billing.usage.rules.kinds import Mark
from billing.usage.selectors import MILLISECONDS, live_totals
from billing.usage.selectors.finding import Call, runaway_calls

COMPARED = timedelta(days=92)
HIGH_PERCENT = 50
JUMP_POINTS = 15
FEWEST_MINUTES = 30  # A few withheld numbers must not stop a small account's bill.


class _Times(NamedTuple):
    """In milliseconds: of a draft's period, and of the months before it."""

    unknown: int
    all: int
    unknown_before: int
    all_before: int
    has_unread: int


class UnknownShare:
    """A share that is always high is flagged only once, unless text that could not be read may explain it.

    Toll-free, 500, 700 and 900 calls never have a place, and so do not count.
    """

    def __init__(self, drafts: Collection[Invoice]) -> None:
        own = live_totals().alias(placeless=F("marks").bitand(int(Mark.TOLL_FREE | Mark.TO_500)))
        own = own.filter(placeless=0, account=OuterRef("account"))
        start = OuterRef("start_date")
        now = own.filter(day__gte=start, day__lt=OuterRef("bill_date"))
        before = own.filter(day__gte=OuterRef("since"), day__lt=start)

        def added(totals: QuerySet[DailyTotal], time: Any) -> Coalesce:
            return Coalesce(totals.values("account").annotate(time=Sum(time)).values("time"), 0)

        rows = (
            Invoice.objects.filter(pk__in=[draft.pk for draft in drafts])
            .annotate(since=Cast(F("start_date") - COMPARED, DateField()), unknown=added(now, "unknown"))
            .filter(unknown__gte=FEWEST_MINUTES * 60_000)
            .values_list(
                *("pk", "unknown", added(now, MILLISECONDS)),
                *(added(before, "unknown"), added(before, MILLISECONDS)),
                Exists(now.exclude(batch__unread=[])),
            )
        )
        self._times = {pk: _Times(*map(int, times)) for pk, *times in rows}

    def flags(self, draft: Invoice) -> Iterator[Flag]:
        times = self._times.get(draft.pk)
        if times is None:
            return
        percent = Fraction(100 * times.unknown, times.all)
        is_flagged = percent > HIGH_PERCENT
        usually = ""
        if times.all_before:
            usual = Fraction(100 * times.unknown_before, times.all_before)
            is_known_to_staff = usual > HIGH_PERCENT and not times.has_unread
            is_flagged = percent - usual >= JUMP_POINTS or (is_flagged and not is_known_to_staff)
            usually = f", against {half_up(usual)}% in the months before"
        if is_flagged:
            detail = (
                f"The numbers do not place {half_up(percent)}% of its minutes{usually}. "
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
