"""Gathering from the database all that an account's charges depend on."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from functools import cache, cached_property
from operator import attrgetter
from typing import Any

from django.db.models import Exists, QuerySet

from accesstariff.core.db.prepared import prepared
from accesstariff.core.values.periods import DAY, Period, add_months, quarter
from billing.invoices.models import Invoice
from billing.rating.groups import OfficeUsage
from billing.rating.monthly import Cycle
from billing.rating.period import PeriodFacts
from billing.rating.spans import price_changes
from billing.rating.split import measured_piu
from billing.rating.transport import Site
from billing.runs.selectors.tenures import Tenure, report_tenures
from billing.summaries.selectors import OtherUsage
from billing.usage.rules.totals import UsageTotal
from billing.usage.selectors import usage_totals
from carriers.accounts.models import Account
from carriers.directory.models import Office, OfficeChange
from carriers.directory.rules.mileage import airline_miles
from carriers.jurisdiction.models import FactorReport
from carriers.jurisdiction.rules.factors import Factor, FactorSet, developed_quarter
from carriers.jurisdiction.selectors import account_reports, factors_in_force
from carriers.orders.models import Charge, Contract, Outage, ScheduleEntry, Service
from carriers.orders.selectors import agreements, billed_elements, interruptions, one_time_items
from carriers.tariffs.models import SheetRevision
from carriers.tariffs.rules.book import RateBook
from carriers.tariffs.rules.terms.factors import PiuTerms
from carriers.tariffs.selectors import carrier_book


class AccountFacts:
    """Reads each thing once. Make a new one after anything changes.

    For a what-if, `drafts` are sheet revisions taken as accepted, and `audits` factors taken as found.
    `through_batch` takes the calls as they stood after that import.
    """

    def __init__(
        self,
        account: Account,
        *,
        drafts: Sequence[SheetRevision] = (),
        audits: Sequence[Factor] = (),
        through_batch: int | None = None,
    ) -> None:
        self.account = account
        [(reports, services, charges, schedules, outages, contracts)] = _has_records(account.pk)
        self.reports = [*audits, *(account_reports(account) if reports else ())]
        self.services = billed_elements(account) if services else []
        self.charges = one_time_items(account) if charges or schedules else []
        self.outages = interruptions(account) if outages else []
        self.agreements = agreements(account) if contracts else ()
        self.other_usage = OtherUsage(account, drafts=drafts, through_batch=through_batch)
        self.bills = _bills(account.pk)
        for bill in self.bills:
            bill.account = account
        self._drafts = drafts
        self._through_batch = through_batch
        self._has_reports = reports
        self._books: dict[int, RateBook] = {}
        self._billed_factors: dict[int, FactorSet] = {}
        self._usage = cache(self._read_usage)
        self._offices: dict[int, Office] = {}

    def book(self, day: date) -> RateBook:
        arrangement = self.account.arrangement_on(day)
        if arrangement.tariff_id not in self._books:
            book = carrier_book(arrangement.tariff, self.account.carrier, drafts=self._drafts)
            self._books[arrangement.tariff_id] = book
        return self._books[arrangement.tariff_id]

    def unbilled(self, period: Period, *, not_before: date = date.min) -> PeriodFacts:
        """For a first bill of the period, leaving out what was incurred before `not_before`."""
        opening = self._opening_factors(period, self.reports)
        factors = self._factors(period, self.reports, opening, not_before)
        return self._facts(period, self.account.period_from(period.end), factors, opening, not_before)

    def billed(self, invoice: Invoice, *, not_before: date = date.min) -> PeriodFacts:
        """For pricing a billed period again, with its own dates and the facts as they are now known."""
        opening = self._opening_factors(invoice.period, self._reports_seen_by(invoice))
        ahead = self._period_from(invoice.bill_date)
        return self._facts(invoice.period, ahead, self.factors_of(invoice), opening, not_before)

    def passed_over(self, invoice: Invoice) -> Iterator[PeriodFacts]:
        """The periods before a bill that had none while the account was closed, if it was open after all."""
        start = max(
            (bill.bill_date for bill in self.bills if bill.bill_date <= invoice.start_date),
            default=invoice.start_date,
        )
        while start < invoice.start_date and start <= (self.account.end_date or start):
            period = Period(start, min(self.account.period_from(start).end, invoice.start_date))
            yield self.unbilled(period)
            start = period.end

    def factors_of(self, invoice: Invoice) -> FactorSet:
        """A bill's factors as they are now known. It pins which reports it saw, and not their figures."""
        if invoice.pk not in self._billed_factors:
            reports = self._reports_seen_by(invoice)
            carries_measures = self.account.piu is None
            opening = self._opening_factors(invoice.period, reports) if carries_measures else FactorSet()
            frozen = [self._as_corrected(f) for f in invoice.factors.factors if f.source == "developed"]
            self._billed_factors[invoice.pk] = self._factors(
                invoice.period, reports, opening, date.min, frozen
            )
        return self._billed_factors[invoice.pk]

    def developed_afresh(self) -> dict[Factor, Decimal | None]:
        """For each developed PIU on file, the figure that its quarter's calls give today."""
        return {
            factor: _piu_of(usage_totals(self.account, [quarter(factor.received_date, -1)]), factor.scope)
            for factor in self.reports
            if factor.source == "developed" and factor.received_date
        }

    def _as_corrected(self, billed: Factor) -> Factor:
        """The first bill to use a developed PIU comes before its report, and so does not know the id."""
        identity = attrgetter("source", "scope", "received_date")
        return next((report for report in self.reports if identity(report) == identity(billed)), billed)

    def _reports_seen_by(self, invoice: Invoice) -> list[Factor]:
        """Those that counted when it was issued, unless they were errors, and what governs all bills."""
        if invoice.issued_at is None or not self._has_reports:
            return self.reports
        reaching = [f for f in self.reports if f.locked or f.source == "developed"]
        seen = [tenure.factor for tenure in self._tenures if tenure.holds(invoice.issued_at)]
        return sorted({*reaching, *seen}, key=attrgetter("recency"), reverse=True)

    @cached_property
    def _tenures(self) -> list[Tenure]:
        return report_tenures(self.account)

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
        if terms.measured_fallback and self.account.piu is None:
            usage = self._usage(period, _billable(period, not_before), frozenset(on_file.lock_dates))
            measured += _measured(usage, opening)
        return FactorSet((*on_file.factors, *self._developed(period, on_file), *measured))

    def _period_from(self, start: date) -> Period:
        """A billed period's boundaries are fixed, whatever has become of the bill day."""
        issued = (bill for bill in self.bills if bill.start_date == start and not bill.is_draft)
        return next((bill.period for bill in issued), None) or self.account.period_from(start)

    def _facts(
        self, period: Period, ahead: Period, factors: FactorSet, opening: FactorSet, not_before: date
    ) -> PeriodFacts:
        account = self.account
        book = self.book(period.start)
        arrangement = account.arrangement_on(period.start)
        billable = _billable(period, not_before)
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
            usage=self._usage(period, billable, frozenset(factors.lock_dates)),
            services=tuple(
                s for s in self.services if s.start_date <= period.end and period.end > not_before
            ),
            charges=tuple(charge for charge in self.charges if charge.day in billable),
            outages=tuple(outage for outage in self.outages if outage.restored_date in billable),
            agreements=self.agreements,
            tariff_code=book.code,
            book=book,
            resales=self.other_usage.resales(period, book),
            shares=self.other_usage.shares(period),
            lines_out=tuple(self.other_usage.lines_out(period, billable)),
        )

    def _on_file(self, period: Period, reports: list[Factor]) -> FactorSet:
        return FactorSet(tuple(factors_in_force(self.account, reports, period, self.book(period.start))))

    def _opening_factors(self, period: Period, reports: list[Factor]) -> FactorSet:
        """Those of the bill that charged the period in advance."""
        earlier = [bill for bill in self.bills if bill.bill_date <= period.start]
        if not earlier or earlier[-1].bill_date != period.start:
            return self._on_file(Period(add_months(period.start, -1), period.start), reports)
        if self.account.piu is None:
            # A measured PIU passes from bill to bill. Oldest first, so that the chain never runs deep.
            for bill in earlier:
                self.factors_of(bill)
        return self.factors_of(earlier[-1])

    def _read_usage(self, whole: Period, period: Period, locks: frozenset[date]) -> tuple[OfficeUsage, ...]:
        """Of `period`, which is the billable part of the billing period `whole`."""
        return tuple(self._office_usage(whole, period, locks)) if period.days else ()

    def _office_usage(self, whole: Period, period: Period, locks: frozenset[date]) -> Iterator[OfficeUsage]:
        book = self.book(whole.start)
        books = [book, *(share.book for share in self.other_usage.shares(period))]
        cuts = locks.union(*(price_changes(each, period.start, period.end) for each in books))
        changes = self.other_usage.changes
        spans = period.cut(cuts.union(self._office_changes, *changes.values()))
        totals = usage_totals(self.account, spans, self._through_batch)
        totals += self.other_usage.totals(totals, whole, spans, book)
        self._read_offices({total.office_id for total in totals})
        days = [day for day in self._office_changes if day in period]
        for office_id in sorted({total.office_id for total in totals}):
            office = self._offices[office_id]
            moves = {day for day in days if site_on(office, day) != site_on(office, day - DAY)}
            for span in period.cut(cuts | moves | changes.get(office_id, set())):
                own = [total for total in totals if total.office_id == office_id and total.day in span]
                own.sort(key=lambda total: (total.day, total.kind))
                if own:
                    yield OfficeUsage(site_on(office, span.start), span, tuple(own))

    @cached_property
    def _office_changes(self) -> set[date]:
        return {day for (day,) in _office_change_dates()}

    def _read_offices(self, ids: set[int]) -> None:
        offices = Office.objects.select_related("tandem").prefetch_related("changes", "tandem__changes")
        self._offices |= offices.in_bulk(ids - self._offices.keys())

    def _developed(self, period: Period, on_file: FactorSet) -> Iterator[Factor]:
        """The developed PIUs that no bill has frozen yet."""
        terms = self.book(period.start).required(PiuTerms, period.end)
        wanted = [way for way in ("originating", "terminating") if not on_file.sourced("developed", way)]
        if terms.split != "developed PIU" or not wanted or on_file.sourced("developed"):
            return
        opens = developed_quarter(period, terms).start
        totals = usage_totals(self.account, [quarter(opens, -1)])
        for direction in wanted:
            if (percent := _piu_of(totals, direction)) is not None:
                yield Factor("piu", direction, percent, "developed", received_date=opens)


def _billable(period: Period, not_before: date) -> Period:
    return Period(min(max(period.start, not_before), period.end), period.end)


def _measured(usage: Sequence[OfficeUsage], opening: FactorSet) -> Iterator[Factor]:
    """The originating share of each office and of the account, or else the previous bill's."""
    totals = [total for office in usage for total in office.totals if not total.derived]
    shares = {f.office_id: f.percent for f in opening.factors if f.source == "measured"}
    for office_id in (None, *sorted({total.office_id for total in totals})):
        percent = _piu_of([t for t in totals if office_id in (None, t.office_id)], "originating")
        if percent is not None:
            shares[office_id] = percent
    for office_id, percent in shares.items():
        yield Factor("piu", "all", percent, "measured", office_id)


@prepared
def _has_records(account_id: int) -> QuerySet[Any]:
    """Most accounts lack most of these, and one query tells which need not be read."""

    def has(model: Any, path: str = "account") -> Exists:
        return Exists(model.objects.filter(**{path: account_id}))

    schedules = has(ScheduleEntry, "construction__account")
    tests = has(FactorReport), has(Service), has(Charge), schedules, has(Outage), has(Contract)
    return Account.objects.filter(pk=account_id).values_list(*tests)


@prepared
def _bills(account_id: int) -> QuerySet[Invoice]:
    invoices = Invoice.objects.filter(account=account_id)
    return invoices.exclude(status=Invoice.Status.VOID).order_by("bill_date")


@prepared
def _office_change_dates() -> QuerySet[Any, tuple[date]]:
    return OfficeChange.objects.order_by().values_list("effective_date").distinct()


def _piu_of(totals: list[UsageTotal], traffic: str) -> Decimal | None:
    return measured_piu(total.peak + total.off_peak for total in totals if total.kind.traffic == traffic)


def site_on(office: Office, day: date) -> Site:
    homing = office.homing_on(day)
    if (tandem := homing.tandem) is None:
        return Site(office.pk, office.clli)
    here = homing.coordinates
    there = tandem.homing_on(day).coordinates
    miles = airline_miles(here, there) if here and there else None
    is_own = tandem.carrier_id == office.carrier_id
    return Site(office.pk, office.clli, tandem.clli, is_own, miles, homing.billing_percent)
