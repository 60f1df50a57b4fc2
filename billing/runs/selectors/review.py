"""What a reviewer should know about drafts. The schedule never issues one that is flagged."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple, Protocol

from django.db.models import F, Max, Q, Sum

from accesstariff.core.links import link, link_to_supply
from accesstariff.core.values import wanted
from accesstariff.core.values.money import cents, dollars, half_up, total
from accesstariff.core.values.periods import Period, add_months
from accesstariff.core.values.words import counted
from billing.invoices.models import Invoice, InvoiceLine
from billing.invoices.selectors import issued_invoices
from billing.rating.lines import Section
from billing.runs.selectors.flags import Flag
from billing.runs.selectors.odd_calls import Runaways, UnknownShare
from billing.summaries.models import UsageSummary
from billing.summaries.selectors.doubts import doubts_about
from billing.summaries.selectors.lost import days_accounted_for
from billing.usage.rules.kinds import Mark, call_kind
from billing.usage.selectors import live_totals, silent_days, suspended
from billing.usage.selectors.readings import wrong_conversions
from billing.usage.tasks import backlog
from carriers.accounts.models import Account
from carriers.directory.models import Carrier
from carriers.tariffs.selectors.faults import overlaps

MONTHS_COMPARED = 3
SWING_PERCENT = 25
SWING_DOLLARS = 10
DAYS_NAMED = 5
UNPLACED_PERCENT = 10


class EarlierBill(NamedTuple):
    pk: int
    bill_date: date
    usage: Decimal
    total: Decimal


@dataclass(frozen=True)
class Review:
    earlier: list[EarlierBill]
    flags: list[Flag]

    @property
    def average(self) -> Decimal | None:
        return _average([bill.total for bill in self.earlier]) if self.earlier else None


def reviews_of(drafts: Collection[Invoice]) -> dict[int, Review]:
    """Each draft's review by its id, with no query for each. Load the drafts with their accounts."""
    if not drafts:
        return {}
    bills = _Bills(drafts)
    checks: list[_Check] = [
        _FirstBills(drafts),
        _Offices(drafts),
        _Suspense(),
        _Summaries(drafts),
        _Files(),
        _Unplaced(drafts),
        UnknownShare(drafts),
        Runaways(drafts),
        _Overlaps(drafts),
    ]
    reviews = {}
    for draft in drafts:
        earlier = bills.before(draft)
        flags = [flag for check in checks for flag in check.flags(draft)]
        reviews[draft.pk] = Review(earlier, [*_swing(draft, earlier), *flags])
    return reviews


def review_of(draft: Invoice) -> Review:
    return reviews_of([draft])[draft.pk]


def _average(amounts: list[Decimal]) -> Decimal:
    return cents(Fraction(total(amounts)) / len(amounts))


def _swing(draft: Invoice, earlier: list[EarlierBill]) -> Iterator[Flag]:
    """At most one flag, for a draft that is far from its account's average."""
    if not earlier:
        return
    # Usage is looked at too, because large monthly charges can hide its swing.
    for field, charges in (("total", "New charges"), ("usage", "Usage charges")):
        amount = getattr(draft, field)
        usual = _average([getattr(bill, field) for bill in earlier])
        change = abs(amount - usual)
        if change < SWING_DOLLARS or change * 100 <= SWING_PERCENT * abs(usual):
            continue
        direction = "Up" if amount > usual else "Down"
        size = f"{half_up(change * 100 / abs(usual)):,}%" if usual else dollars(change)
        label = f"{direction} {size}"
        if field == "usage":
            label = f"Usage {label.lower()}"
        detail = (
            f"{charges} are {dollars(amount)}, against an average of {dollars(usual)} "
            f"over {counted(len(earlier), 'earlier bill')}."
        )
        yield Flag(label, detail, link("invoices_invoice_changelist", account__id__exact=draft.account_id))
        return


class _Bills:
    def __init__(self, drafts: Collection[Invoice]) -> None:
        bills = issued_invoices().filter(
            account__in={draft.account_id for draft in drafts},
            bill_date__gte=add_months(min(draft.bill_date for draft in drafts), -MONTHS_COMPARED, 1),
        )
        self._by_account: dict[int, list[EarlierBill]] = defaultdict(list)
        for account, *bill in bills.order_by("bill_date").values_list("account", *EarlierBill._fields):
            self._by_account[account].append(EarlierBill(*bill))

    def before(self, draft: Invoice) -> list[EarlierBill]:
        since = add_months(draft.bill_date, -MONTHS_COMPARED, 1)
        bills = self._by_account[draft.account_id]
        return [bill for bill in bills if since <= bill.bill_date < draft.bill_date]


class _Check(Protocol):
    """It reads what it needs for all the drafts when it is made."""

    def flags(self, draft: Invoice) -> Iterator[Flag]: ...


class _FirstBills:
    """A first bill has no earlier ones to show that its calls are missing."""

    def __init__(self, drafts: Collection[Invoice]) -> None:
        firsts = Invoice.objects.filter(
            pk__in=[draft.pk for draft in drafts], start_date=F("account__start_date"), usage=0
        )
        # Minutes may be shown and not charged, as interstate ones are.
        self._empty = set()
        for pk, summary in firsts.values_list("pk", "summary"):
            quantities = [quantity for column in summary.values() for quantity in column.values()]
            if not any(quantities):
                self._empty.add(pk)

    def flags(self, draft: Invoice) -> Iterator[Flag]:
        if draft.pk in self._empty:
            detail = "This is the account's first bill, and it has no usage. Its calls may not be in yet."
            yield Flag("No usage", detail, link("usage_callfile_changelist"))


class _Offices:
    """A silent office counts against the accounts that used it in the period or the month before."""

    def __init__(self, drafts: Collection[Invoice]) -> None:
        span = Period(min(draft.start_date for draft in drafts), max(draft.bill_date for draft in drafts))
        carriers = Carrier.objects.filter(pk__in={draft.account.carrier_id for draft in drafts})
        self._silent = {carrier.pk: silent_days(carrier, span) for carrier in carriers}
        self._accounted_for = days_accounted_for(span)
        totals = live_totals().filter(
            account__in={draft.account_id for draft in drafts},
            day__range=(add_months(span.start, -1), span.last),
        )
        latest = totals.values_list("account", "office").annotate(Max("day"))
        self._last_call = {(account, office): day for account, office, day in latest}

    def flags(self, draft: Invoice) -> Iterator[Flag]:
        account = draft.account
        for office, days in self._silent[account.carrier_id].items():
            if self._last_call.get((account.pk, office.pk), date.min) < add_months(draft.start_date, -1):
                continue
            billed = [day for day in days if day in draft.period and day <= (account.end_date or date.max)]
            own = [str(day) for day in billed if day not in self._accounted_for[office.pk]]
            if own:
                named = ", ".join(own[:DAYS_NAMED])
                if len(own) > DAYS_NAMED:
                    named += " and others"
                detail = f"{office} sent no calls on {counted(len(own), 'day')}: {named}."
                yield Flag("Days without calls", detail, link("usage_callfile_changelist"))


class _Suspense:
    """A suspended record counts against every bill that its account, carrier and day may belong to."""

    def __init__(self) -> None:
        self._by_owner: dict[tuple[str, int | None], list[tuple[date | None, int]]] = defaultdict(list)
        sums = suspended().values_list("account", "office__carrier", "day").annotate(Sum("records"))
        for account, carrier, day, records in sums:
            owner = ("account", account) if account else ("carrier", carrier)
            self._by_owner[owner].append((day, records))

    def flags(self, draft: Invoice) -> Iterator[Flag]:
        owners = ("account", draft.account_id), ("carrier", draft.account.carrier_id), ("carrier", None)
        lots = (lot for owner in owners for lot in self._by_owner[owner])
        count = sum(records for day, records in lots if day is None or day in draft.period)
        if count:
            detail = f"{counted(count, 'suspended record')} may belong on this bill."
            yield Flag("Suspended records", detail, link("usage_setaside_causes"))


class _Summaries:
    """A doubtful summary counts against the bill for its day, and against one that adjusts that bill."""

    def __init__(self, drafts: Collection[Invoice]) -> None:
        self._periods = {draft.pk: [draft.period] for draft in drafts}
        adjusting = InvoiceLine.objects.filter(invoice__in=list(self._periods), section=Section.ADJUSTMENTS)
        adjusting = adjusting.exclude(corrects=None).order_by()
        adjusted = adjusting.values_list("invoice", "corrects__start_date", "corrects__bill_date")
        for pk, start, end in adjusted.distinct():
            self._periods[pk].append(Period(start, end))
        summaries = UsageSummary.objects.filter(
            account__in={draft.account_id for draft in drafts},
            day__gte=min(period.start for own in self._periods.values() for period in own),
        )
        self._doubts = defaultdict(list)
        for doubt in doubts_about(summaries):
            self._doubts[doubt.summary.account_id].append(doubt)

    def flags(self, draft: Invoice) -> Iterator[Flag]:
        by_label = defaultdict(list)
        for doubt in self._doubts[draft.account_id]:
            if any(doubt.summary.days.days_in(period) for period in self._periods[draft.pk]):
                by_label[doubt.label].append(doubt)
        for label, (first, *others) in by_label.items():
            more = f" The same goes for {len(others):,} more." if others else ""
            yield Flag(label, first.detail + more, first.summary.get_absolute_url())


class _Files:
    """Until a file is read, nothing tells whose calls it holds."""

    def __init__(self) -> None:
        self._backlog = backlog()
        self._misread = {each.office.carrier_id: each for each in wrong_conversions()}

    def flags(self, draft: Invoice) -> Iterator[Flag]:
        if coming := self._backlog.coming:
            detail = f"Calls are still coming in, in {counted(coming, 'file')}."
            yield Flag("Files waiting", detail, link("usage_callfile_upload"))
        if refused := self._backlog.refused:
            detail = f"The watched folder holds {counted(len(refused), 'file')} that could not be imported."
            yield Flag("Files refused", detail, link("core_job_changelist", state__exact="failed"))
        if conversion := self._misread.get(draft.account.carrier_id):
            yield Flag("Time zone corrected", str(conversion), link("usage_callfile_outdated"))


class _Unplaced:
    """An account that tells local calls by exchange pays access on those that the exchanges cannot place."""

    def __init__(self, drafts: Collection[Invoice]) -> None:
        ever = Q(local_calls__gt="") | Q(changes__local_calls__gt="")
        by_exchange = set(Account.objects.filter(ever).values_list("pk", flat=True))
        accounts_by_period = defaultdict(list)
        for draft in drafts:
            may_be_flagged = draft.account_id in by_exchange and not draft.factors.has_local
            if may_be_flagged and draft.account.arrangement_on(draft.start_date).local_calls:
                accounts_by_period[draft.period].append(draft.account_id)
        self._calls: dict[tuple[int, Period], Counter[str]] = defaultdict(Counter)  # by locality
        for period, accounts in accounts_by_period.items():
            totals = live_totals().filter(account__in=accounts, day__range=(period.start, period.last))
            for account, marks, count in totals.values_list("account", "marks").annotate(Sum("calls")):
                if not marks & Mark.TOLL_FREE:
                    self._calls[account, period][call_kind(marks).locality] += count

    def flags(self, draft: Invoice) -> Iterator[Flag]:
        calls = self._calls[draft.account_id, draft.period]
        if 100 * calls[""] > UNPLACED_PERCENT * calls.total():
            detail = (
                f"The exchanges do not tell whether {calls['']:,} of its {calls.total():,} calls "
                "are local, so those pay access rates. Load their exchanges, or enter a PLU."
            )
            yield Flag("Calls not placed", detail, link("usage_exchange_changelist"))


class _Overlaps:
    """Only until the account has an issued bill with both rates: staff have then judged them."""

    def __init__(self, drafts: Collection[Invoice]) -> None:
        lines = InvoiceLine.objects.filter(invoice__in=drafts, section=Section.USAGE).order_by()
        self._charged: dict[int, set[tuple[int | None, str]]] = defaultdict(set)
        for invoice, revision, code in lines.values_list("invoice", "revision", "rate_code").distinct():
            self._charged[invoice].add((revision, code))
        self._overlaps = list(overlaps(set().union(*self._charged.values())))
        self._judged: set[tuple[int, str]] = set()
        if self._overlaps:
            issued = issued_invoices().filter(account__in={draft.account_id for draft in drafts})
            codes = {rate.code for pair in self._overlaps for rate in pair}
            billed = InvoiceLine.objects.filter(invoice__in=issued, rate_code__in=codes).order_by()
            self._judged = set(billed.values_list("invoice__account", "rate_code").distinct())

    def flags(self, draft: Invoice) -> Iterator[Flag]:
        for pair in self._overlaps:
            has_both = all((rate.revision_id, rate.code) in self._charged[draft.pk] for rate in pair)
            if has_both and not all((draft.account_id, rate.code) in self._judged for rate in pair):
                where = link_to_supply(wanted.RateWording(pair.other.revision_id, pair.other.code))
                yield Flag("Charged twice?", str(pair), where)
