"""An account's usage beyond its call records, as the bill run needs it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeVar

from django.db.models import F, Model
from django.utils.timezone import localdate

from accesstariff.core.db.grouping import Owned, grouped, owners_with_rows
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


M = TypeVar("M", bound=Model)
C = TypeVar("C", UsageSummary, TandemCount)


class OtherUsageRecords:
    """The records of several accounts and of their carriers' offices. One query finds the tables in use."""

    def __init__(self, accounts: Sequence[Account]) -> None:
        self._account_ids = {account.pk for account in accounts}
        self._carrier_ids = {account.carrier_id for account in accounts}
        self._rows: dict[tuple[type[Model], Period | None], dict[int, list[Any]]] = {}

    def of(self, model: type[M], account: Account, days: Period | None = None) -> list[M]:
        """The account's rows, oldest first. `days` narrows a table that has a row for each day."""
        owner_id = account.pk if model in OF_ACCOUNTS else account.carrier_id
        if owner_id not in self._owners[model]:
            return []
        if (model, days) not in self._rows:
            self._rows[model, days] = self._read(model, days)
        return self._rows[model, days][owner_id]

    def _read(self, model: type[Model], days: Period | None) -> dict[int, list[Model]]:
        path = self._owned(model).path
        rows = model._default_manager.filter(**{f"{path}__in": self._owners[model]}).order_by("pk")
        if days is not None:
            rows = rows.filter(day__gte=days.start, day__lt=days.end).order_by("day", "pk")
        return grouped(rows.annotate(owner_id=F(path)), "owner_id")

    @cached_property
    def _owners(self) -> dict[type[Model], set[int]]:
        return owners_with_rows([self._owned(model) for model in MODELS])

    def _owned(self, model: type[Model]) -> Owned:
        if model in OF_ACCOUNTS:
            return Owned(model, "account", self._account_ids)
        return Owned(model, "office__carrier", self._carrier_ids)


class OtherUsage:
    """Costs one query for an account that has none, and accounts that share `records` share that query.

    `drafts` and `through_batch` serve what-ifs.
    """

    def __init__(
        self,
        account: Account,
        *,
        drafts: Sequence[SheetRevision] = (),
        through_batch: int | None = None,
        records: OtherUsageRecords | None = None,
    ) -> None:
        self.account = account
        self._drafts = drafts
        self._through_batch = through_batch
        self._holdings = Holdings(account, through_batch)
        self._records = records or OtherUsageRecords([account])

    def totals(
        self, calls: list[UsageTotal], period: Period, spans: Sequence[Period], book: RateBook
    ) -> list[UsageTotal]:
        """What adds to the `calls` of those spans of a billing period."""
        found = [*self._summaries(spans, book), *self._estimates(spans, book), *self._counts(spans, book)]
        recorded = [*calls, *found]
        return [
            *found,
            *studied([study.as_study() for study in self._studies], recorded, book),
            *assumed(list(self._lines.values()), recorded, period=period, spans=spans, book=book),
        ]

    def summaries(self, days: Period, book: RateBook) -> list[UsageTotal]:
        return list(self._summaries([days], book))

    @cached_property
    def changes(self) -> dict[int, set[date]]:
        """By office, the days on which a study or a single bill's share begins or ends."""
        days: dict[int, set[date]] = defaultdict(set)
        for share in self._shares:
            days[share.office_id] |= {share.days.start, share.days.end}
        for study in self._studies:
            days[study.office_id].add(study.effective_date)
        return dict(days)

    def lines_out(self, period: Period, billable: Period) -> Iterator[LinesOut]:
        """The outages that ended on the `billable` days of a billing period."""
        for outage in self._all(LineOutage):
            if localdate(outage.restored_at) not in billable:
                continue
            own = self._lines[outage.line_id]
            pool = [lines for lines in self._lines.values() if lines.pool == own.pool]
            months = line_months(pool, period)
            if months and localdate(outage.reported_at) in own.in_service:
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
        return {
            line.pk: replace(line.as_lines(), in_service=self._while_open(line.days))
            for line in self._all(UnmeasuredLine)
        }

    def resales(self, period: Period, book: RateBook) -> tuple[Resale, ...]:
        terms = book.terms(ResaleTerms, period.last)
        if terms is None:
            return ()
        return in_force([report.as_resale() for report in self._all(ResaleReport)], period.end, terms)

    def shares(self, period: Period) -> tuple[CompanyShare, ...]:
        # Cut to the period, so that a last day entered later leaves the facts of earlier bills alone.
        inside = (share for share in self._shares if share.days.days_in(period))
        return tuple(replace(share, days=share.days.within(period)) for share in inside)

    def cross_references(self, period: Period) -> list[str]:
        return [point.cross_reference for point in self._all(MeetPoint) if point.days.days_in(period)]

    @cached_property
    def _shares(self) -> list[CompanyShare]:
        on_single_bill = [point for point in self._all(MeetPoint) if point.method == MeetPoint.Method.SINGLE]
        return [point.as_share(self._drafts) for point in on_single_bill]

    def _summaries(self, spans: Sequence[Period], book: RateBook) -> Iterator[UsageTotal]:
        groups: dict[tuple[date, int, CallKind], list[UsageSummary]] = defaultdict(list)
        for row, span in self._dated(UsageSummary, spans):
            groups[span.start, row.office_id, _billed_kind(row.kind, book, span.start)].append(row)
        for (day, office_id, kind), rows in groups.items():
            time = sum((_seconds(row, row.minutes) for row in rows), Seconds())
            off_peak = sum((_seconds(row, row.off_peak_minutes) for row in rows), Seconds())
            queries = sum(row.queries for row in rows)
            working = f"{counted(len(rows), 'row')} from {rows[0].days.start} to {rows[-1].day}: "
            working += f"{figure(time.all / 60)} minutes"
            if queries:
                working += f" and {queries:,} queries"
            yield UsageTotal(
                day,
                office_id,
                kind,
                calls=sum(row.messages for row in rows),
                answered=sum(row.messages for row in rows)
                if all(row.messages or not row.minutes for row in rows)
                else None,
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
            terms = book.terms(LostRecordsTerms, lost.start_date)
            if own and terms:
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
        others = [
            other for other in self._all(LostRecords) if other.office_id == office and other is not lost
        ]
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

    def _dated(self, model: type[C], spans: Sequence[Period]) -> Iterator[tuple[C, Period]]:
        """The account's summaries or counts in those spans, each with its span."""
        if not spans:
            return
        days = self._while_open(Period(max(spans[0].start, self.account.start_date), spans[-1].end))
        for row in self._records.of(model, self.account, days):
            for span in spans:
                if row.day in span:
                    yield row, span

    @cached_property
    def _studies(self) -> list[TrafficStudy]:
        """A study is of all an office's accounts, or of one."""
        return [study for study in self._all(TrafficStudy) if study.account_id in (None, self.account.pk)]

    def _all(self, model: type[M]) -> list[M]:
        return self._records.of(model, self.account)


def _billed_kind(kind: CallKind, book: RateBook, day: date) -> CallKind:
    """Some tariffs charge a secondary carrier's minutes as non-premium."""
    terms = book.terms(SecondaryCarrierTerms, day)
    if kind.is_secondary and terms and terms.non_premium:
        return replace(kind, minute_class="non-premium")
    return kind


def _seconds(row: UsageSummary, minutes: Decimal) -> Seconds:
    return Seconds(**{row.jurisdiction: 60 * Fraction(minutes)})
