"""All that an account's charges depend on, arranged by billing period."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from functools import cache, partial
from itertools import product
from operator import attrgetter

from accesstariff.core.db.grouping import grouped
from accesstariff.core.values.periods import DAY, Period, add_months, quarter
from billing.invoices.models import Invoice
from billing.rating.groups import OfficeUsage
from billing.rating.monthly import Cycle
from billing.rating.period import PeriodFacts
from billing.rating.shared_sums import SharedSum, minutes_covered, shared_rates
from billing.rating.spans import contract_changes, price_changes
from billing.rating.split import measured_piu
from billing.runs.selectors.records import BillingRecords
from billing.runs.selectors.sites import by_route, layout_on, route_dates
from billing.summaries.rules.minimum import days_short
from billing.summaries.rules.trunks import estimated_after_leaving, naming_dates, with_line_uses
from billing.summaries.selectors import OtherUsage
from billing.usage.rules.totals import LOCAL, UsageTotal
from carriers.accounts.models import Account
from carriers.jurisdiction.models import FactorReport
from carriers.jurisdiction.rules.factors import Factor, FactorSet, developed_quarter
from carriers.jurisdiction.selectors import factors_in_force
from carriers.orders.rules.counts import period_counts
from carriers.orders.rules.elements import Element
from carriers.orders.rules.one_time import OneTime
from carriers.tariffs.models import SheetRevision
from carriers.tariffs.rules.book import RateBook
from carriers.tariffs.rules.terms.factors import PiuTerms
from carriers.tariffs.rules.terms.usage import UsageTerms


class AccountFacts:
    """What one account's periods are priced from. Make a new one after anything changes.

    For a what-if, `drafts` are sheet revisions taken as accepted, and `audits` factors taken as found.
    `through_batch` takes the calls as they stood after that import. Accounts that are billed together
    share `records`, which then have their own `drafts` and `through_batch`.
    """

    def __init__(
        self,
        account: Account,
        *,
        drafts: Sequence[SheetRevision] = (),
        audits: Sequence[Factor] = (),
        through_batch: int | None = None,
        records: BillingRecords | None = None,
    ) -> None:
        records = records or BillingRecords([account], drafts=drafts, through_batch=through_batch)
        on_file = records.factor_reports[account.pk]
        accepted = [report.factor for report in on_file if report.state == FactorReport.State.ACCEPTED]
        self.account = account
        self.records = records
        self.reports = [*audits, *accepted]
        self.services = records.services[account.pk]
        self.counts = records.counts[account.pk]
        self.charges = records.charges[account.pk]
        self.outages = records.outages[account.pk]
        self.agreements = records.agreements[account.pk]
        self.bills = records.bills[account.pk]
        self.other_usage = OtherUsage(
            account, drafts=records.drafts, through_batch=records.through_batch, records=records.other_usage
        )
        self._has_reports = bool(on_file)
        self._billed_factors: dict[int, FactorSet] = {}
        self._usage = cache(self._read_usage)

    def book(self, day: date) -> RateBook:
        return self.records.book(self.account, day)

    def unbilled(self, period: Period, *, not_before: date = date.min) -> PeriodFacts:
        """The facts for a period's first pricing. What was incurred before `not_before` is left out."""
        opening = self._opening_factors(period, self.reports)
        factors = self._factors(period, self.reports, opening, not_before)
        return self._facts(period, self.account.period_from(period.end), factors, opening, not_before)

    def billed(self, invoice: Invoice, *, not_before: date = date.min) -> PeriodFacts:
        """The facts for pricing a billed period again: its own dates, and all else as it is now known."""
        opening = self._opening_factors(invoice.period, self._reports_seen_by(invoice))
        ahead = self._period_from(invoice.bill_date)
        return self._facts(invoice.period, ahead, self.factors_of(invoice), opening, not_before)

    def passed_over(self, invoice: Invoice) -> Iterator[PeriodFacts]:
        """The periods just before a bill that got none, because the account was wrongly shown as closed."""
        start = max(
            (bill.bill_date for bill in self.bills if bill.bill_date <= invoice.start_date),
            default=invoice.start_date,
        )
        while start < invoice.start_date and start <= (self.account.end_date or start):
            period = Period(start, min(self.account.period_from(start).end, invoice.start_date))
            yield self.unbilled(period)
            start = period.end

    def factors_of(self, invoice: Invoice) -> FactorSet:
        """A bill's factors as they are now known: the reports that it saw, with their figures of today."""
        if invoice.pk not in self._billed_factors:
            reports = self._reports_seen_by(invoice)
            opening = FactorSet()
            if self._measures(invoice.period):  # A measured PIU passes on from the bill before.
                opening = self._opening_factors(invoice.period, reports)
            frozen = [self._as_corrected(f) for f in invoice.factors.factors if f.source == "developed"]
            self._billed_factors[invoice.pk] = self._factors(
                invoice.period, reports, opening, date.min, frozen
            )
        return self._billed_factors[invoice.pk]

    def developed_afresh(self) -> dict[Factor, Decimal | None]:
        """For each developed PIU on file, the figure that its quarter's calls give today."""
        return {
            factor: _piu_of(self._previous_quarter_calls(factor.received_date), factor.scope)
            for factor in self.reports
            if factor.source == "developed" and factor.received_date
        }

    def _as_corrected(self, billed: Factor) -> Factor:
        """The stored report of a developed PIU. The first bill to use one is priced before it has an id."""
        identity = attrgetter("source", "scope", "received_date")
        return next((report for report in self.reports if identity(report) == identity(billed)), billed)

    def _reports_seen_by(self, invoice: Invoice) -> list[Factor]:
        """The reports that counted when the bill was issued, with audits and developed PIUs of any date."""
        if invoice.issued_at is None or not self._has_reports:
            return self.reports
        retroactive = [factor for factor in self.reports if factor.locked or factor.source == "developed"]
        spans = self.records.report_spans[self.account.pk]
        seen = [span.factor for span in spans if span.includes(invoice.issued_at)]
        return sorted({*retroactive, *seen}, key=attrgetter("recency"), reverse=True)

    def _factors(
        self,
        period: Period,
        reports: list[Factor],
        opening: FactorSet,
        not_before: date,
        frozen: Sequence[Factor] = (),
    ) -> FactorSet:
        """What is on file, and what the calls give. `frozen` are the developed PIUs as billed."""
        book = self.book(period.start)
        terms = book.required(PiuTerms, period.end)
        on_file = self._on_file(period, reports)
        if frozen and terms.split == "developed PIU":
            on_file = FactorSet((*(f for f in on_file.factors if f.source != "developed"), *frozen))
        measured: list[Factor] = []
        if self._measures(period):
            usage = self._usage(period, _billable(period, not_before), frozenset(on_file.lock_dates))
            measured += _measured(usage, opening, is_monthly=terms.monthly_originating)
        return FactorSet((*on_file.factors, *self._developed(period, on_file), *measured))

    def _measures(self, period: Period) -> bool:
        """Whether a PIU is measured from the period's originating calls."""
        terms = self.book(period.start).terms(PiuTerms, period.end)
        if terms is None:
            return False
        return terms.monthly_originating or (terms.measured_fallback and self.account.piu is None)

    def _period_from(self, start: date) -> Period:
        """A billed period's boundaries are fixed, whatever has become of the bill day."""
        for bill in self.bills:
            if bill.start_date == start and not bill.is_draft:
                return bill.period
        return self.account.period_from(start)

    def _facts(
        self, period: Period, ahead: Period, factors: FactorSet, opening: FactorSet, not_before: date
    ) -> PeriodFacts:
        account = self.account
        book = self.book(period.start)
        arrangement = account.arrangement_on(period.start)
        billable = _billable(period, not_before)
        services: tuple[Element, ...] = ()
        if period.end > not_before:
            services = tuple(service for service in self.services if service.start_date <= period.end)
        counts: list[OneTime] = []
        if billable.days and period.start <= (account.end_date or period.start):
            counts = period_counts(self.counts, period, account.pk)
        usage = self._usage(period, billable, frozenset(factors.lock_dates))
        has_new_tariffs = account.arrangement_on(period.end).tariff_ids != arrangement.tariff_ids
        return PeriodFacts(
            account_id=account.pk,
            cycle=Cycle(
                period=period,
                next_period=ahead,
                bill_day=arrangement.bill_day,
                is_first=period.start == account.start_date,
                is_federal_government=account.is_federal_government,
            ),
            bills_interstate=arrangement.bills_interstate,
            factors=factors,
            opening_factors=opening,
            usage=usage,
            services=services,
            charges=(*(charge for charge in self.charges if charge.day in billable), *counts),
            outages=tuple(outage for outage in self.outages if outage.restored_date in billable),
            agreements=self.agreements,
            tariff_code=book.code,
            book=book,
            resales=self.other_usage.resales(period, book),
            shares=self.other_usage.shares(period),
            lines_out=tuple(self.other_usage.lines_out(period, billable)),
            shared_sums=tuple(self._shared_sums(book, period)) if usage else (),
            next_book=self.book(period.end) if has_new_tariffs and services else None,
        )

    def _shared_sums(self, book: RateBook, period: Period) -> Iterator[SharedSum]:
        for own in filter(None, (book.state_book, book.interstate_book)):
            for rate, days in shared_rates(own, period):
                usage = self._everyones_usage(own.tariff_id, period)
                yield SharedSum(rate.code, own.is_interstate, days, minutes_covered(rate, usage))

    def _everyones_usage(self, tariff_id: int, period: Period) -> list[OfficeUsage]:
        """That of all the carrier's accounts under the tariff. A group reads it once."""
        key = self.account.carrier_id, tariff_id, period
        if key not in self.records.everyones_usage:
            accounts = Account.objects.filter(carrier=self.account.carrier_id).select_related("carrier")
            accounts = accounts.select_related("tariff", "interstate_tariff").prefetch_related("changes")
            sharing = [each for each in accounts if tariff_id in each.arrangement_on(period.start).tariff_ids]
            records = BillingRecords(sharing, through_batch=self.records.through_batch)
            self.records.everyones_usage[key] = [
                office
                for each in sharing
                for office in AccountFacts(each, records=records)._usage(period, period, frozenset())
            ]
        return self.records.everyones_usage[key]

    def _on_file(self, period: Period, reports: list[Factor]) -> FactorSet:
        return FactorSet(tuple(factors_in_force(self.account, reports, period, self.book(period.start))))

    def _opening_factors(self, period: Period, reports: list[Factor]) -> FactorSet:
        """The factors of the bill that charged the period in advance."""
        earlier = [bill for bill in self.bills if bill.bill_date <= period.start]
        if not earlier or earlier[-1].bill_date != period.start:
            return self._on_file(Period(add_months(period.start, -1), period.start), reports)
        if self._measures(period):
            # A measured PIU passes from bill to bill. Oldest first, so that the chain never runs deep.
            for bill in earlier:
                self.factors_of(bill)
        return self.factors_of(earlier[-1])

    def _read_usage(self, whole: Period, period: Period, locks: frozenset[date]) -> tuple[OfficeUsage, ...]:
        """The usage in `period`, which is the billable part of the billing period `whole`."""
        return tuple(self._office_usage(whole, period, locks)) if period.days else ()

    def _office_usage(self, whole: Period, period: Period, locks: frozenset[date]) -> Iterator[OfficeUsage]:
        """Each office's usage, cut on the days when a price, a locked factor or the office changes."""
        book = self.book(whole.start)
        books = [book, *(share.book for share in self.other_usage.shares(period))]
        cuts = locks.union(*(price_changes(each, period.start, period.end) for each in books))
        cuts |= contract_changes(book, self.agreements)
        usage_changes = self.other_usage.changes
        routes = self.records.routes
        layout_dates = self.records.office_change_dates.union(*map(route_dates, routes.values()))
        cuts |= naming_dates(self.records.trunk_groups[self.account.pk])
        office_changes = [day for day in layout_dates if day in period]
        spans = period.cut(cuts.union(office_changes, *usage_changes.values()))
        totals = [total for span in spans for total in self._calls(span)]
        totals += self.other_usage.totals(totals, whole, spans, book)
        totals += self._after_leaving(spans, book)
        by_office = grouped(sorted(totals, key=attrgetter("day", "kind")), "office_id")
        wire_center_id = self.account.arrangement_on(whole.start).wire_center_id
        offices = self.records.offices({*by_office, *filter(None, [wire_center_id])})
        wire_center = offices[wire_center_id] if wire_center_id else None
        customer_id = self.account.customer_id
        for office_id in sorted(by_office):
            office = offices[office_id]
            own_routes = routes.get(office_id, [])
            layout = partial(layout_on, office, own_routes, wire_center)
            moves = {day for day in office_changes if layout(day) != layout(day - DAY)}
            for span in period.cut(cuts | moves | usage_changes.get(office_id, set())):
                in_span = (total for total in by_office[office_id] if total.day in span)
                terms = book.terms(UsageTerms, span.start) or UsageTerms()
                to = wire_center if terms.miles_to_wire_center else None
                for site, own in by_route(office, own_routes, span.start, in_span, customer_id, to):
                    yield OfficeUsage(site, span, own)

    def _calls(self, span: Period) -> list[UsageTotal]:
        totals = self.records.call_totals(self.account, span, self.records.through_batch)
        return with_line_uses(totals, self.records.trunk_groups[self.account.pk])

    def _after_leaving(self, spans: Sequence[Period], book: RateBook) -> Iterator[UsageTotal]:
        """The usage that is estimated for lines and trunks that leave in these spans, before their time."""
        groups = self.records.trunk_groups[self.account.pk]
        for group, span in product(groups, spans):
            if group.last_day in span and days_short(group.in_service, book):
                served = group.in_service.within(Period(self.account.start_date, date.max))
                history = [*self._calls(served), *self.other_usage.summaries(served, book)]
                yield from estimated_after_leaving(group, groups, history, served, span.start, book)

    def _previous_quarter_calls(self, day: date) -> list[UsageTotal]:
        """As they are known now, even in a what-if that stops at an earlier import."""
        return self.records.call_totals(self.account, quarter(day, -1), through_batch=None)

    def _developed(self, period: Period, on_file: FactorSet) -> Iterator[Factor]:
        """The developed PIUs that no bill has frozen yet."""
        terms = self.book(period.start).required(PiuTerms, period.end)
        if terms.split != "developed PIU" or on_file.sourced("developed"):
            return
        wanted = [way for way in ("originating", "terminating") if not on_file.sourced("developed", way)]
        if not wanted:
            return
        opens = developed_quarter(period, terms).start
        totals = self._previous_quarter_calls(opens)
        for direction in wanted:
            percent = _piu_of(totals, direction)
            if percent is not None:
                yield Factor("piu", direction, percent, "developed", received_date=opens)


def _billable(period: Period, not_before: date) -> Period:
    return Period(min(max(period.start, not_before), period.end), period.end)


def _measured(usage: Sequence[OfficeUsage], opening: FactorSet, *, is_monthly: bool) -> Iterator[Factor]:
    """The originating share of each office and of the account, or else the previous bill's.

    One that a tariff develops monthly is for originating calls, and rests on Feature Groups C and D alone.
    """
    totals = [total for office in usage for total in office.totals if not total.derived]
    if is_monthly:
        totals = [total for total in totals if total.kind.feature_group in ("fgc", "fgd")]
    shares = {f.office_id: f.percent for f in opening.factors if f.source == "measured"}
    for office_id in (None, *sorted({total.office_id for total in totals})):
        own = [total for total in totals if office_id is None or total.office_id == office_id]
        percent = _piu_of(own, "originating")
        if percent is not None:
            shares[office_id] = percent
    for office_id, percent in shares.items():
        yield Factor("piu", "originating" if is_monthly else "all", percent, "measured", office_id)


def _piu_of(totals: list[UsageTotal], traffic: str) -> Decimal | None:
    access = [total for total in totals if total.kind.traffic == traffic and total.kind.locality != LOCAL]
    return measured_piu(total.peak + total.off_peak for total in access)
