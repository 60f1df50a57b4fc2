"""An account's usage beyond its call records, as the bill run needs it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from fractions import Fraction
from functools import cached_property
from itertools import compress
from typing import Any

from django.db.models import Exists, Q, QuerySet
from django.utils.timezone import localdate

from accesstariff.core.db.prepared import prepared
from accesstariff.core.values.money import figure
from accesstariff.core.values.periods import DAY, Period
from accesstariff.core.values.words import counted
from billing.summaries.models import (
    LineOutage,
    LostRecords,
    MeetPoint,
    OfficeShare,
    ResaleReport,
    TandemCount,
    TrafficStudy,
    UnmeasuredLine,
    UsageSummary,
)
from billing.summaries.rules.assumed import Lines, LinesOut, assumed, line_months
from billing.summaries.rules.estimates import Loss, estimated
from billing.summaries.rules.meet_points import CompanyShare
from billing.summaries.rules.resale import Resale, in_force
from billing.summaries.rules.sharing import shared
from billing.summaries.rules.studies import studied
from billing.summaries.selectors.lost import Holdings, days_heard, totals_of_several_days
from billing.usage.rules.totals import CallKind, Derivation, Seconds, UsageTotal
from carriers.accounts.models import Account
from carriers.tariffs.models import SheetRevision
from carriers.tariffs.rules.book import RateBook
from carriers.tariffs.rules.terms.other_usage import LostRecordsTerms, ResaleTerms, SecondaryCarrierTerms

OF_ACCOUNTS = (UsageSummary, TandemCount, UnmeasuredLine, LineOutage, ResaleReport, MeetPoint)
OF_OFFICES = (TrafficStudy, LostRecords, OfficeShare)
MODELS = (*OF_ACCOUNTS, *OF_OFFICES)


class OtherUsage:
    """Costs one query for an account that has none. `drafts` and `through_batch` serve what-ifs."""

    def __init__(
        self, account: Account, *, drafts: Sequence[SheetRevision] = (), through_batch: int | None = None
    ) -> None:
        self.account = account
        self._drafts = drafts
        self._through_batch = through_batch
        self._holdings = Holdings(account, through_batch)
        self._loaded: dict[Any, list[Any]] = {}

    def totals(
        self, calls: list[UsageTotal], period: Period, spans: Sequence[Period], book: RateBook
    ) -> list[UsageTotal]:
        """What adds to the `calls` of those spans of a billing period."""
        found = [*self._summaries(spans, book), *self._estimates(spans, book), *self._counts(spans, book)]
        recorded = [*calls, *found]
        return [
            *found,
            *studied([study.as_study() for study in self._all(TrafficStudy)], recorded, book),
            *assumed(list(self._lines.values()), recorded, period=period, spans=spans, book=book),
        ]

    @cached_property
    def changes(self) -> dict[int, set[date]]:
        """By office, the days on which a study or a single bill's share begins or ends."""
        days: dict[int, set[date]] = defaultdict(set)
        for share in self._shares:
            days[share.office_id] |= {share.days.start, share.days.end}
        for study in self._all(TrafficStudy):
            days[study.office_id].add(study.effective_date)
        return dict(days)

    def lines_out(self, period: Period, billable: Period) -> Iterator[LinesOut]:
        """The outages that ended on the `billable` days of a billing period."""
        for outage in (each for each in self._all(LineOutage) if localdate(each.restored_at) in billable):
            own = self._lines[outage.line_id]
            pool = [lines for lines in self._lines.values() if lines.pool == own.pool]
            if localdate(outage.reported_at) in own.in_service and (months := line_months(pool, period)):
                yield LinesOut(
                    origin=outage.origin,
                    circuit=own.circuit,
                    reported_date=localdate(outage.reported_at),
                    minutes=outage.minutes,
                    cause=outage.cause,
                    ticket=outage.ticket,
                    of_circuit=Fraction(outage.quantity, own.quantity),
                    pool=tuple(lines.origin for lines in pool if lines.in_service.days_in(period)),
                    of_pool=outage.quantity / months,
                )

    @cached_property
    def _lines(self) -> dict[int, Lines]:
        every = self._all(UnmeasuredLine)
        return {x.pk: replace(x.as_lines(), in_service=self._while_open(x.days)) for x in every}

    def resales(self, period: Period, book: RateBook) -> tuple[Resale, ...]:
        terms = book.terms(ResaleTerms, period.last)
        return in_force((x.as_resale() for x in self._all(ResaleReport)), period.end, terms) if terms else ()

    def shares(self, period: Period) -> tuple[CompanyShare, ...]:
        # Cut to the period, so that a last day entered later leaves the facts of earlier bills alone.
        inside = (share for share in self._shares if share.days.days_in(period))
        return tuple(replace(share, days=share.days.within(period)) for share in inside)

    def cross_references(self, period: Period) -> list[str]:
        return [point.cross_reference for point in self._all(MeetPoint) if point.days.days_in(period)]

    @cached_property
    def _shares(self) -> list[CompanyShare]:
        return [x.as_share(self._drafts) for x in self._all(MeetPoint) if x.method == MeetPoint.Method.SINGLE]

    def _summaries(self, spans: Sequence[Period], book: RateBook) -> Iterator[UsageTotal]:
        groups: dict[tuple[date, int, CallKind], list[UsageSummary]] = defaultdict(list)
        for row, span in self._dated(UsageSummary, spans):
            groups[span.start, row.office_id, _billed_kind(row.kind, book, span.start)].append(row)
        for (day, office_id, kind), rows in groups.items():
            time = sum((_seconds(row, row.minutes) for row in rows), Seconds())
            off_peak = sum((_seconds(row, row.off_peak_minutes) for row in rows), Seconds())
            queries = sum(row.queries for row in rows)
            working = f"{counted(len(rows), 'row')} from {rows[0].days.start} to {rows[-1].day}: "
            working += f"{figure(time.all / 60)} minutes" + (f" and {queries:,} queries" if queries else "")
            yield UsageTotal(
                day,
                office_id,
                kind,
                calls=sum(row.messages for row in rows),
                peak=time + off_peak * -1,
                off_peak=off_peak,
                queries=queries,
                vertical_queries=sum(row.vertical_queries for row in rows),
                derived=Derivation("Summaries", working, ("summaries_usagesummary_alike", rows[0].pk)),
            )

    def _counts(self, spans: Sequence[Period], book: RateBook) -> Iterator[UsageTotal]:
        for row, span in self._dated(TandemCount, spans):
            ratios = [share.as_ratio() for share in self._all(OfficeShare)]
            yield from shared(row.as_count(_billed_kind(row.kind, book, span.start)), ratios, span.start)

    def _estimates(self, spans: Sequence[Period], book: RateBook) -> Iterator[UsageTotal]:
        for lost in self._all(LostRecords):
            own = [span for span in spans if self._while_open(lost.days).days_in(span)]
            if own and (terms := book.terms(LostRecordsTerms, lost.start_date)):
                rule = book.cite(LostRecordsTerms, lost.start_date)
                for loss in self._losses(lost, terms, book):
                    for span in own:
                        yield from estimated(loss, span, rule)

    def _losses(self, lost: LostRecords, terms: LostRecordsTerms, book: RateBook) -> Iterator[Loss]:
        """One for each run of the lost days over which the account has the same CICs."""
        office = lost.office_id
        looked_at = Period(lost.start_date - 7 * terms.weeks * DAY, lost.days.end)
        heard = days_heard(office, looked_at, self._through_batch)
        if heard.issuperset(lost.days.dates) and not lost.is_partial:
            return
        several = totals_of_several_days(self.account.pk, office, self._through_batch)
        totalled = {day for days in several for day in days.dates}
        # A day that was only partly recorded is no measure of a usual one.
        others = [x for x in self._all(LostRecords) if x.office_id == office and x is not lost]
        usable = sorted(heard.difference(*(other.days.dates for other in others if other.is_partial)))
        summaries = list(self._summaries([Period(day, day + DAY) for day in usable], book))
        for days, cics in self._holdings.parts(self._while_open(lost.days)):
            calls = self._holdings.calls(office, cics, usable)
            since = min([self.account.start_date, *calls])
            recorded = {day: calls.get(day, []) for day in usable if day >= since}
            for total in summaries:
                if total.office_id == office:
                    recorded[total.day].append(total)
            yield Loss(office, lost.start_date, days, lost.is_partial, heard, totalled, recorded, lost.origin)

    def _while_open(self, days: Period) -> Period:
        last = self.account.end_date
        return days.within(Period(date.min, last + DAY)) if last else days

    def _dated(self, model: Any, spans: Sequence[Period]) -> Iterator[tuple[Any, Period]]:
        if spans and model in self._in_use:
            days = self._while_open(Period(max(spans[0].start, self.account.start_date), spans[-1].end))
            rows = self._rows(model).filter(day__gte=days.start, day__lt=days.end)
            yield from (
                (row, span) for row in rows.order_by("day", "pk") for span in spans if row.day in span
            )

    def _all(self, model: Any) -> list[Any]:
        if model not in self._loaded:
            self._loaded[model] = list(self._rows(model).order_by("pk")) if model in self._in_use else []
        return self._loaded[model]

    @cached_property
    def _in_use(self) -> set[Any]:
        [found] = _have_rows(self.account.pk, self.account.carrier_id)
        return set(compress(MODELS, found))

    def _rows(self, model: Any) -> QuerySet[Any]:
        return _rows_of(model, self.account.pk, self.account.carrier_id)


def _rows_of(model: Any, account_id: int, carrier_id: int) -> QuerySet[Any]:
    if model in OF_ACCOUNTS:
        return model.objects.filter(account=account_id)
    rows = model.objects.filter(office__carrier=carrier_id)
    return rows.filter(Q(account=None) | Q(account=account_id)) if model is TrafficStudy else rows


@prepared
def _have_rows(account_id: int, carrier_id: int) -> QuerySet[Any]:
    tests = (Exists(_rows_of(model, account_id, carrier_id)) for model in MODELS)
    return Account.objects.filter(pk=account_id).values_list(*tests)


def _billed_kind(kind: CallKind, book: RateBook, day: date) -> CallKind:
    terms = kind.is_secondary and book.terms(SecondaryCarrierTerms, day)
    return replace(kind, minute_class="non-premium") if terms and terms.non_premium else kind


def _seconds(row: UsageSummary, minutes: Any) -> Seconds:
    return Seconds(**{row.jurisdiction: 60 * Fraction(minutes)})
