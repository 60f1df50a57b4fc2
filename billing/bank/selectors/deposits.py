"""Each day's deposit, to tick against the bank's statement."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from django.db.models import Count, Q, Sum

from accesstariff.core.db.records import visible
from accesstariff.core.values.money import ZERO
from billing.bank.models import Credit, DailyDeposit
from billing.bank.selectors.twins import CASH, counted_credits
from billing.receivables.models import Entry
from carriers.directory.models import Carrier, User


@dataclass
class DayTotal:
    day: date
    count: int = 0
    applied: Decimal = ZERO
    unidentified: Decimal = ZERO
    not_ours: Decimal = ZERO
    keyed: Decimal = ZERO  # payments and customers' deposits that none of these credits accounts for
    by_account: dict[str, Decimal] = field(default_factory=dict)  # at the bank, where a file gives it
    tick: DailyDeposit | None = None

    @property
    def total(self) -> Decimal:
        return self.applied + self.unidentified + self.not_ours + self.keyed

    @property
    def is_ticked(self) -> bool:
        return self.tick is not None and self.tick.total == self.total


def daily_deposits(
    first: date, last: date, *, carrier: Carrier | None = None, user: User | None = None
) -> list[DayTotal]:
    """The latest day first. What the bank later took back still counts on the day it came."""
    credits = visible(counted_credits(), user).filter(received_date__range=(first, last))
    entries = visible(Entry.objects.filter(kind__in=CASH, reverses=None), user)
    entries = entries.filter(
        Q(reversal=None) | Q(reversal__is_returned=True), entry_date__range=(first, last)
    )
    if carrier:  # A file that carriers share counts here only by what it paid this one.
        credits = credits.filter(file__carrier=carrier)
        entries = entries.filter(account__carrier=carrier, allocation__credit__file__carrier=None)
        entries = entries.exclude(allocation__is_undone=True)
    else:
        entries = entries.filter(allocation=None)

    days: dict[date, DayTotal] = {}
    groups = credits.values_list("received_date", "status", "bank_account").order_by("bank_account")
    for day, status, account, count, amount, left in groups.annotate(
        Count("pk"), Sum("amount"), Sum("unassigned")
    ):
        row = days.setdefault(day, DayTotal(day))
        row.count += count
        row.applied += amount - left
        if status == Credit.Status.NOT_OURS:
            row.not_ours += left
        else:
            row.unidentified += left
        if account:
            row.by_account[account] = row.by_account.get(account, ZERO) + amount
    for day, count, amount in (
        entries.values_list("entry_date").order_by().annotate(Count("pk"), Sum("amount"))
    ):
        row = days.setdefault(day, DayTotal(day))
        row.count += count
        row.keyed = amount
    for tick in visible(DailyDeposit.objects.filter(day__range=(first, last), carrier=carrier), user):
        days.setdefault(tick.day, DayTotal(tick.day)).tick = tick
    return sorted(days.values(), key=lambda row: row.day, reverse=True)
