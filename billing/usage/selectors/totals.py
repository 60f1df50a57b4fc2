from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fnmatch import fnmatch
from fractions import Fraction
from typing import Any

from django.db.models import Count, F, Max, Min, OuterRef, Q, QuerySet, Sum, Value
from django.db.models.functions import Coalesce, TruncDate

from accesstariff.core.db.records import visible
from accesstariff.core.values.errors import Refusal
from accesstariff.core.values.periods import DAY, Period
from billing.usage.models import Batch, CallFile, DailyTotal, Profile, SetAside
from billing.usage.rules.kinds import Mark, call_kind
from billing.usage.rules.totals import CallKind, Counts, Seconds, UsageTotal
from billing.usage.store.splitting import PLACES
from carriers.accounts.models import Account
from carriers.directory.models import Carrier, Office, User

MILLISECONDS = F("intrastate") + F("interstate") + F("unknown")  # of a daily total
_TIMES = (*PLACES, *(f"off_peak_{place}" for place in PLACES))
# The two counts differ if some totals are too old to tell the answered calls.
_SUMS = (
    *(Sum(field) for field in (*_TIMES, "calls", "answered_calls")),
    Count("answered_calls"),
    Count("pk"),
)
STANDS_AS = {
    SetAside.Outcome.SUSPENDED: "suspended",
    SetAside.Outcome.DUPLICATE: "duplicates",
    SetAside.Outcome.REPEATED: "duplicates",
    SetAside.Outcome.EXCLUDED: "excluded",
    SetAside.Outcome.WRITTEN_OFF: "excluded",
}


def latest_batch() -> int:
    return Batch.objects.order_by("-pk").values_list("pk", flat=True).first() or 0


def files_of(user: User) -> QuerySet[CallFile]:
    return visible(CallFile.objects.all(), user)


def with_counts(files: QuerySet[CallFile]) -> QuerySet[CallFile]:
    """Adds what has become of each file's records by now, under the names of `Counts`."""

    def total(rows: QuerySet[Any], file: str, field: str) -> Coalesce:
        return Coalesce(
            rows.filter(**{file: OuterRef("pk")}).values(file).annotate(n=Sum(field)).values("n"), 0
        )

    counts = {"accepted": total(Batch.objects.order_by(), "file", "accepted")}
    for name in set(STANDS_AS.values()):
        outcomes = [outcome for outcome, count in STANDS_AS.items() if count == name]
        counts[name] = total(SetAside.objects.filter(outcome__in=outcomes), "batch__file", "records")
    return files.annotate(**counts, read=sum(map(F, counts), start=Value(0)))


def counts_of(files: Collection[CallFile]) -> Counts:
    stored = with_counts(CallFile.objects.filter(pk__in=[file.pk for file in files]))
    return sum((Counts(*map(int, row)) for row in stored.values_list(*vars(Counts()))), Counts())


def file_offices(file: CallFile) -> list[dict[str, Any]]:
    """The file's accepted calls, by office."""
    totals = DailyTotal.objects.filter(
        batch__file=file, moved_to=None, account__carrier__in=file.carriers.all()
    )
    sums = totals.values(clli=F("office__clli")).annotate(
        count=Sum("calls"),
        time=Sum(F("intrastate") + F("interstate") + F("unknown")),
        first_day=Min("day"),
        last_day=Max("day"),
    )
    return [{**office, "minutes": minutes(office["time"])} for office in sums.order_by("clli")]


def live_totals(through_batch: int | None = None) -> QuerySet[DailyTotal]:
    """The daily totals that have been neither backed out nor moved: now, or as of a batch."""
    if through_batch is None:
        return DailyTotal.objects.filter(batch__withdrawn_by=None, moved_to=None)
    return DailyTotal.objects.filter(
        Q(batch__withdrawn_by=None) | Q(batch__withdrawn_by__gt=through_batch),
        Q(moved_to=None) | Q(moved_to__gt=through_batch),
        batch__lte=through_batch,
    )


def has_calls_after(account: Account, period: Period, batch_id: int) -> bool:
    """Whether any of the account's calls in the period came in a later batch."""
    days = (period.start, period.last)
    return live_totals().filter(account=account, day__range=days, batch__gt=batch_id).exists()


def usage_totals(
    account: Account, spans: Sequence[Period], through_batch: int | None = None
) -> list[UsageTotal]:
    """The account's calls in each span, by office and kind."""
    return [total for span in spans for total in span_totals([account], span, through_batch)[account.pk]]


def span_totals(
    accounts: Collection[Account], span: Period, through_batch: int | None = None
) -> dict[int, list[UsageTotal]]:
    """Each account's calls in one span, by office and kind. The keys are the accounts' ids."""
    sums: dict[int, list[list[Any]]] = {account.pk: [] for account in accounts}
    totals = live_totals(through_batch).filter(account__in=list(sums), day__range=(span.start, span.last))
    rows = totals.values_list("account", "office", "marks", "trunk_group").annotate(*_SUMS)
    for account_id, *row in rows:
        sums[account_id].append(row)
    return {account_id: _added_up(span.start, own) for account_id, own in sums.items()}


def office_totals(offices: Collection[int], through_batch: int | None = None) -> QuerySet[DailyTotal]:
    """Whichever account holds them. Naming every account lets a filter on days use the index."""
    return live_totals(through_batch).filter(account__in=Account.objects.values("pk"), office__in=offices)


def call_days(office_id: int, period: Period, through_batch: int | None = None) -> set[date]:
    totals = office_totals([office_id], through_batch).filter(day__range=(period.start, period.last))
    return set(totals.values_list("day", flat=True).distinct())


def cic_totals(
    office_id: int, cics: Collection[int], days: Collection[date], through_batch: int | None = None
) -> list[UsageTotal]:
    """An office's calls with these CICs, by day and kind."""
    totals = office_totals([office_id], through_batch).filter(cic__in=cics, day__in=days)
    sums = totals.values_list("day", "office", "marks", "trunk_group").annotate(*_SUMS)
    by_day = defaultdict(list)
    for day, *row in sums:
        by_day[day].append(row)
    return [total for day in sorted(by_day) for total in _added_up(day, by_day[day])]


def _added_up(day: date, sums: Iterable[Sequence[Any]]) -> list[UsageTotal]:
    groups: dict[tuple[int, CallKind], list[list[int]]] = defaultdict(list)
    for office, marks, trunk_group, *times, calls, answered, telling_rows, rows in sums:
        vertical = calls if marks & Mark.VERTICAL.value else 0
        lnp = calls if marks & Mark.LNP.value else 0
        counts = [calls, answered or 0, rows - telling_rows, vertical, lnp]
        groups[office, call_kind(marks, trunk_group)].append([*counts, *times])
    totals = []
    for (office, kind), parts in sorted(groups.items()):
        calls, answered, old_rows, vertical, lnp, *times = (
            int(sum(column)) for column in zip(*parts, strict=True)
        )
        whole = times[:3]
        off_peak = times[3:]
        totals.append(
            UsageTotal(
                day=day,
                office_id=office,
                kind=kind,
                calls=calls,
                peak=seconds(*(ms - off for ms, off in zip(whole, off_peak, strict=True))),
                off_peak=seconds(*off_peak),
                queries=calls if kind.traffic == "toll-free" else 0,
                vertical_queries=vertical,
                answered=None if old_rows else answered,
                lnp_queries=lnp,
            )
        )
    return totals


@dataclass
class MeasuredUsage:
    """What the call records show of one account's traffic in one direction and month."""

    account_id: int
    direction: str
    month: date
    calls: int = 0
    seconds: Seconds = Seconds()  # noqa: RUF009
    toll_free_seconds: Fraction = Fraction(0)  # a part of the unknown seconds
    calls_without_number: int = 0  # those with no calling number
    seconds_without_number: Fraction = Fraction(0)


def measured_usage(accounts: Iterable[Account], period: Period) -> list[MeasuredUsage]:
    rows = live_totals().filter(account__in=accounts, day__range=(period.start, period.last))
    fields = ("calls", "calls_without_number", "without_number", *PLACES)
    sums = rows.values_list("account", "marks", "day").annotate(*(Sum(field) for field in fields))
    found: dict[tuple[int, str, date], MeasuredUsage] = {}
    for account, marks, day, calls, unnumbered, unnumbered_ms, *times in sums:
        if marks & Mark.LOCAL:
            continue  # Local calls are no access traffic, and have no part in a PIU.
        key = account, call_kind(marks).direction, day.replace(day=1)
        usage = found.setdefault(key, MeasuredUsage(*key))
        time = seconds(*times)
        usage.calls += int(calls)
        usage.seconds += time
        usage.toll_free_seconds += time.all if marks & Mark.TOLL_FREE else 0
        usage.calls_without_number += int(unnumbered)
        usage.seconds_without_number += Fraction(int(unnumbered_ms), 1000)
    return [found[key] for key in sorted(found)]


def silent_days(carrier: Carrier, period: Period) -> dict[Office, list[date]]:
    """The days on which an office sent no calls, counted from its first call of the past 90 days."""
    totals = live_totals().filter(account__carrier=carrier, day__range=(period.start - 90 * DAY, period.last))
    heard: dict[int, set[date]] = defaultdict(set)
    for office_id, day in totals.values_list("office", "day").distinct():
        heard[office_id].add(day)
    days = [period.start + count * DAY for count in range(period.days)]
    silent = {
        office: [day for day in days if day not in heard[office.pk] and day > min(heard[office.pk])]
        for office in Office.objects.filter(pk__in=list(heard))
    }
    return {office: days for office, days in silent.items() if days}


def set_aside(user: User | None = None) -> QuerySet[SetAside]:
    """Records that were not accepted."""
    return visible(SetAside.objects.filter(batch__withdrawn_by=None), user)


def suspended(
    *,
    user: User | None = None,
    carrier: Carrier | None = None,
    account: Account | None = None,
    period: Period | None = None,
) -> QuerySet[SetAside]:
    """Lots in suspense, each with its `records` and `milliseconds`.

    A carrier's include those with no office in its files. A period's include those with no readable day.
    """
    lots = set_aside(user).filter(outcome=SetAside.Outcome.SUSPENDED)
    if carrier:
        files = CallFile.objects.filter(carriers=carrier)
        lots = lots.filter(Q(office__carrier=carrier) | Q(office=None, batch__file__in=files))
    if account:
        lots = lots.filter(account=account)
    if period:
        lots = lots.filter(Q(day__range=(period.start, period.last)) | Q(day=None))
    return lots


def monthly_counts(period: Period, *, user: User | None = None) -> dict[date, Counts]:
    """What became of the records of each month. One with no readable day counts when it was imported."""
    counts: dict[date, Counts] = defaultdict(Counts)
    totals = visible(live_totals(), user).filter(day__range=(period.start, period.last))
    for day, calls in totals.values_list("day").annotate(Sum("calls")):
        counts[day.replace(day=1)] += Counts(accepted=int(calls))
    lots = set_aside(user).annotate(on=Coalesce("day", TruncDate("batch__file__imported_at")))
    lots = lots.filter(on__range=(period.start, period.last))
    for day, outcome, records in lots.values_list("on", "outcome").annotate(Sum("records")):
        counts[day.replace(day=1)] += Counts(**{STANDS_AS[outcome]: int(records)})
    return dict(sorted(counts.items()))


def minutes(milliseconds: int) -> Decimal:
    """To a tenth, for showing."""
    return (Decimal(milliseconds) / 60_000).quantize(Decimal("0.1"))


def seconds(*milliseconds: int) -> Seconds:
    return Seconds(*(Fraction(int(ms), 1000) for ms in milliseconds))


def profile_for(file_name: str, user: User | None = None) -> Profile | None:
    """The profile whose pattern the name fits."""
    profiles = visible(Profile.objects.exclude(file_pattern=""), user)
    fitting = [each for each in profiles if fnmatch(file_name.lower(), each.file_pattern.lower())]
    if len(fitting) > 1:
        raise Refusal(
            f"{file_name}: The name fits the profiles “{fitting[0]}” and “{fitting[1]}”. Choose one."
        )
    return fitting[0] if fitting else None
