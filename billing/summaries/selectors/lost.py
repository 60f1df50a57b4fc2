"""Lost days as one account sees them: which are still estimated, and from what."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from functools import cached_property

from accesstariff.core.values.periods import DAY, Period
from billing.summaries.models import LostRecords, UsageSummary
from billing.summaries.rules.estimates import days_totalled
from billing.usage.models import Exchange
from billing.usage.rules.codes import exchange_code, ocn_code
from billing.usage.rules.totals import UsageTotal
from billing.usage.selectors import call_days, cic_totals
from carriers.accounts.models import Account, AccountCode


def days_heard(office_id: int, period: Period, through_batch: int | None = None) -> set[date]:
    """The days for which an office has calls or summaries, on any account."""
    summaries = UsageSummary.objects.filter(office=office_id, day__range=(period.start, period.last))
    return call_days(office_id, period, through_batch) | set(summaries.values_list("day", flat=True))


def days_still_lost(lost: LostRecords) -> int:
    """Those for which nothing has turned up, on any account."""
    found = set() if lost.is_partial else days_heard(lost.office_id, lost.days)
    summaries = UsageSummary.objects.filter(office=lost.office_id, day__gte=lost.start_date)
    for account_id in set(summaries.values_list("account", flat=True)):
        for days in totals_of_several_days(account_id, lost.office_id):
            found.update(days.dates)
    return len(set(lost.days.dates) - found)


def days_accounted_for(period: Period) -> dict[int, set[date]]:
    """By office, the days on which a lack of calls is no news: they are declared lost, or have summaries."""
    days = defaultdict(set)
    for lost in LostRecords.objects.filter(start_date__lt=period.end, end_date__gte=period.start):
        days[lost.office_id].update(lost.days.dates)
    summaries = UsageSummary.objects.filter(day__gte=period.start).order_by()
    for office, first, last in summaries.values_list("office", "first_day", "day").distinct():
        days[office].update(Period(first or last, last + DAY).dates)
    return days


def totals_of_several_days(account_id: int, office_id: int, through_batch: int | None = None) -> set[Period]:
    """The days of each summary that stands for more than one."""
    without_records: set[date] = set()
    for lost in LostRecords.objects.filter(office=office_id):
        found = set() if lost.is_partial else call_days(office_id, lost.days, through_batch)
        without_records |= set(lost.days.dates) - found
    summaries = UsageSummary.objects.filter(account=account_id, office=office_id)
    dates = set(summaries.values_list("first_day", "day"))
    unreported = without_records - {day for _, day in dates}
    spans = (days_totalled(first, day, without_records, unreported) for first, day in dates)
    return {days for days in spans if days.days > 1}


class Holdings:
    """An account's CICs by day. An estimate follows the CIC, whichever account had it before."""

    def __init__(self, account: Account, through_batch: int | None) -> None:
        self._account = account
        self._through_batch = through_batch

    def parts(self, days: Period) -> Iterator[tuple[Period, set[int]]]:
        """The days, cut where the account's CICs change. Those on which none is in force are left out."""
        for part in days.cut(edge for _, held in self._cics for edge in (held.start, held.end)):
            cics = {cic for cic, held in self._cics if part.start in held}
            if cics or not self._cics:
                yield part, cics

    def calls(self, office_id: int, cics: set[int], days: Sequence[date]) -> dict[date, list[UsageTotal]]:
        by_day = defaultdict(list)
        for total in cic_totals(office_id, cics, days, self._through_batch):
            by_day[total.day].append(total)
        return by_day

    @cached_property
    def _cics(self) -> list[tuple[int, Period]]:
        cics = []
        codes: list[tuple[int, AccountCode]] = [(int(each.cic), each) for each in self._account.cics.all()]
        for each in self._account.ocns.all():
            exchanges = Exchange.objects.filter(ocn=each.ocn).values_list("npa", "nxx")
            codes += [
                (code, each) for code in (ocn_code(each.ocn), *(exchange_code(*both) for both in exchanges))
            ]
        for code, held in codes:
            first, last = held.days
            end = date.max if last == date.max else last + DAY
            cics.append((code, Period(first, end)))
        return cics
