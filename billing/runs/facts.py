"""Gathering from the database all that an account's charges depend on."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import cached_property
from hashlib import sha256
from typing import Any

from django.db.models import Exists, QuerySet

from accesstariff.core.periods import DAY, Period, add_months, quarter
from accesstariff.core.prepared import prepared
from billing.invoices.models import Invoice
from billing.rating.groups import OfficeUsage
from billing.rating.monthly import Cycle
from billing.rating.period import PeriodFacts
from billing.rating.spans import price_changes
from billing.rating.split import measured_piu
from billing.rating.transport import Site
from billing.summaries.selectors import OtherUsage
from billing.usage.selectors import usage_totals
from billing.usage.totals import UsageTotal
from carriers.accounts.models import Account
from carriers.directory.mileage import airline_miles
from carriers.directory.models import Office, OfficeChange
from carriers.jurisdiction.factors import Factor, FactorSet, developed_quarter
from carriers.jurisdiction.models import FactorReport
from carriers.jurisdiction.selectors import account_reports, factors_in_force
from carriers.orders.models import Charge, Contract, Outage, ScheduleEntry, Service
from carriers.orders.selectors import agreements, billed_elements, interruptions, one_time_items
from carriers.tariffs.book import RateBook
from carriers.tariffs.models import SheetRevision
from carriers.tariffs.selectors import carrier_book, revisions_stamp
from carriers.tariffs.terms.factors import PiuTerms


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
        self._drafts, self._through_batch = drafts, through_batch
        self._books: dict[int, RateBook] = {}
        self._offices: dict[int, Office] = {}

    def book(self, day: date) -> RateBook:
        arrangement = self.account.arrangement_on(day)
        if arrangement.tariff_id not in self._books:
            book = carrier_book(arrangement.tariff, self.account.carrier, drafts=self._drafts)
            self._books[arrangement.tariff_id] = book
        return self._books[arrangement.tariff_id]

    def unbilled(self, period: Period, *, not_before: date = date.min) -> PeriodFacts:
        """For a first bill of the period, leaving out what was incurred before `not_before`."""
        on_file = self._on_file(period)
        facts = self._facts(period, on_file, not_before)
        measured = (*self._developed(period, on_file), *self._measured(facts))
        return replace(facts, factors=FactorSet((*on_file.factors, *measured)))

    def billed(self, invoice: Invoice, *, not_before: date = date.min) -> PeriodFacts:
        """For pricing a billed period again: today's calls and rates, with the bill's own factors."""
        return self._facts(invoice.period, self._revisited(invoice), not_before)

    def digest(self, facts: PeriodFacts) -> str:
        # Storing and revisiting a bill's factors changes their order, which has no bearing on the price.
        factors = [sorted(map(repr, each.factors)) for each in (facts.factors, facts.opening_factors)]
        rest = replace(facts, factors=FactorSet(), opening_factors=FactorSet())
        return sha256(repr((rest, factors, self._tariffs_stamp)).encode()).hexdigest()

    @cached_property
    def _tariffs_stamp(self) -> object:
        count, latest = revisions_stamp()
        accepted = {"accepted_at__count": count, "accepted_at__max": latest}  # as stored digests have it
        return accepted, self.account.carrier.issuer_code

    def _facts(self, period: Period, factors: FactorSet, not_before: date) -> PeriodFacts:
        account, book = self.account, self.book(period.start)
        arrangement = account.arrangement_on(period.start)
        billable = Period(min(max(period.start, not_before), period.end), period.end)
        return PeriodFacts(
            account_id=account.pk,
            cycle=Cycle(
                period=period,
                next_period=account.period_from(period.end),
                bill_day=arrangement.bill_day,
                is_first=period.start == account.start_date,
                is_federal_government=account.is_federal_government,
            ),
            bills_interstate=arrangement.bills_interstate,
            factors=factors,
            opening_factors=self._opening_factors(period),
            usage=tuple(self._usage(period, billable, book, factors)) if billable.days else (),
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

    def _on_file(self, period: Period) -> FactorSet:
        return FactorSet(tuple(factors_in_force(self.account, self.reports, period, self.book(period.start))))

    def _revisited(self, invoice: Invoice) -> FactorSet:
        return invoice.factors.revisited(self._on_file(invoice.period))

    def _opening_factors(self, period: Period) -> FactorSet:
        if opening := next((bill for bill in self.bills if bill.bill_date == period.start), None):
            return self._revisited(opening)
        return self._on_file(Period(add_months(period.start, -1), period.start))

    def _usage(
        self, whole: Period, period: Period, book: RateBook, factors: FactorSet
    ) -> Iterator[OfficeUsage]:
        """Of `period`, which is the billable part of the billing period `whole`."""
        books = [book, *(share.book for share in self.other_usage.shares(period))]
        cuts = factors.lock_dates.union(*(price_changes(each, period.start, period.end) for each in books))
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

    def _measured(self, facts: PeriodFacts) -> Iterator[Factor]:
        """The originating share of each office and of the account, or else the previous bill's."""
        if not facts.book.required(PiuTerms, facts.cycle.period.end).measured_fallback:
            return
        totals = [total for office in facts.usage for total in office.totals if not total.derived]
        shares = {f.office_id: f.percent for f in facts.opening_factors.factors if f.source == "measured"}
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
    here, there = homing.coordinates, tandem.homing_on(day).coordinates
    miles = airline_miles(here, there) if here and there else None
    is_own = tandem.carrier_id == office.carrier_id
    return Site(office.pk, office.clli, tandem.clli, is_own, miles, homing.billing_percent)
