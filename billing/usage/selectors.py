from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from django.db.models import Max, QuerySet, Sum

from accesstariff.core.periods import Period
from billing.usage.kinds import Mark, call_kind
from billing.usage.models import Batch, CallFile, DailyTotal
from billing.usage.store.splitting import PLACES
from billing.usage.totals import CallKind, Seconds, UsageTotal
from carriers.accounts.models import Account
from carriers.directory.models import Carrier

_TIMES = (*PLACES, *(f"off_peak_{place}" for place in PLACES))


def latest_batch() -> int:
    return Batch.objects.aggregate(latest=Max("pk"))["latest"] or 0


def files_of(user: Any) -> QuerySet[CallFile]:
    """A file shows only to those who may see every carrier in it."""
    if user.carrier_limit is None:
        return CallFile.objects.all()
    own = CallFile.objects.filter(carriers__in=user.carrier_limit) | CallFile.objects.filter(user=user)
    others = Carrier.objects.exclude(pk__in=user.carrier_limit)
    return CallFile.objects.filter(pk__in=own.values("pk")).exclude(carriers__in=others)


def live_totals() -> QuerySet[DailyTotal]:
    """The daily totals of files that have not been backed out."""
    return DailyTotal.objects.filter(batch__withdrawn_by=None)


def usage_totals(account: Account, spans: Sequence[Period]) -> list[UsageTotal]:
    """The account's calls in each span, by office and kind."""
    return [total for span in spans for total in _call_totals(account, span)]


def _call_totals(account: Account, span: Period) -> list[UsageTotal]:
    rows = live_totals().filter(account=account, day__range=(span.start, span.last))
    sums = rows.values_list("office", "marks").annotate(*(Sum(field) for field in ("calls", *_TIMES)))
    groups: dict[tuple[int, CallKind], list[list[int]]] = defaultdict(list)
    for office, marks, calls, *times in sums:
        groups[office, call_kind(marks)].append([calls, calls if marks & Mark.VERTICAL else 0, *times])
    totals = []
    for (office, kind), parts in sorted(groups.items()):
        calls, vertical, *times = (int(sum(column)) for column in zip(*parts, strict=True))
        whole, off_peak = times[:3], times[3:]
        totals.append(
            UsageTotal(
                day=span.start,
                office_id=office,
                kind=kind,
                calls=calls,
                peak=seconds(*(ms - off for ms, off in zip(whole, off_peak, strict=True))),
                off_peak=seconds(*off_peak),
                queries=calls if kind.traffic == "toll-free" else 0,
                vertical_queries=vertical,
            )
        )
    return totals


def seconds(*milliseconds: int) -> Seconds:
    return Seconds(*(Fraction(int(ms), 1000) for ms in milliseconds))
