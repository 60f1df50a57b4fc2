from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal
from heapq import merge
from operator import attrgetter
from typing import Any, NamedTuple

from django.db.models import Count, Max, Q, QuerySet, Sum

from accesstariff.core.db.records import visible
from accesstariff.core.values.money import ZERO
from accesstariff.core.values.periods import Period
from billing.invoices.models import Invoice
from billing.rating.lines import Section
from billing.receivables.models import Entry, LedgerAccount
from billing.reports.models.journal import AccountCode
from billing.reports.selectors.cash import JournalEntry, unidentified_cash
from carriers.directory.models import Carrier, User


class JournalLine(NamedTuple):
    day: date
    entry: str  # the lines that share it balance
    carrier: str
    description: str
    code: str
    account: LedgerAccount
    debit: Decimal | None
    credit: Decimal | None

    @property
    def amount(self) -> Decimal:
        return (self.debit or ZERO) - (self.credit or ZERO)


class AccountTotal(NamedTuple):
    carrier: str
    code: str
    account: LedgerAccount
    debit: Decimal
    credit: Decimal


def journal_lines(
    period: Period, *, user: User | None = None, carrier: Carrier | None = None, itemized: bool = False
) -> Iterator[JournalLine]:
    """One journal entry for each carrier, month and kind of ledger entry, or else for each ledger entry."""
    entries = visible(Entry.objects.all(), user)
    if carrier:
        entries = entries.filter(account__carrier=carrier)
    codes = {(code.carrier_id, code.ledger_account): code.code for code in AccountCode.objects.all()}
    carriers = dict(Carrier.objects.values_list("pk", "code"))
    journal_entries = _itemized(entries, period) if itemized else _summed(entries, period)
    of_ledger = (
        JournalEntry(number, carrier_id, description, entry.posting_date, entry.postings)
        for number, carrier_id, description, entry in journal_entries
    )
    of_bank = unidentified_cash(period, user=user, carrier=carrier, itemized=itemized)
    for number, carrier_id, description, day, postings in merge(of_ledger, of_bank, key=attrgetter("day")):
        carrier_code = carriers[carrier_id] if carrier_id else ""
        for account, amount in postings:
            if amount:
                yield JournalLine(
                    day=day,
                    entry=f"{carrier_code or 'BANK'}-{number}",
                    carrier=carrier_code,
                    description=description,
                    code=codes.get((carrier_id, account)) or codes.get((None, account), ""),
                    account=account,
                    debit=amount if amount > 0 else None,
                    credit=-amount if amount < 0 else None,
                )


def account_totals(lines: Iterable[JournalLine]) -> list[AccountTotal]:
    """The lines added up for each carrier and ledger account."""
    sums: dict[tuple[str, str, LedgerAccount], tuple[Decimal, Decimal]] = {}
    for line in lines:
        key = (line.carrier, line.code, line.account)
        debit, credit = sums.get(key, (ZERO, ZERO))
        sums[key] = debit + (line.debit or ZERO), credit + (line.credit or ZERO)
    order = list(LedgerAccount)
    totals = [AccountTotal(*key, *sides) for key, sides in sums.items()]
    return sorted(totals, key=lambda total: (total.carrier, order.index(total.account)))


def _itemized(entries: QuerySet[Entry], period: Period) -> Iterator[tuple[str, int, str, Entry]]:
    entries = entries.filter(posting_date__range=(period.start, period.last)).select_related(
        "account", "invoice"
    )
    unread = ("invoice__heading", "invoice__activity", "invoice__summary", "invoice__factors")
    for entry in entries.defer(*unread).order_by("posting_date", "pk").iterator(2000):
        yield f"E{entry.pk}", entry.account.carrier_id, f"{entry.account.number}: {entry.description}", entry


def _summed(entries: QuerySet[Entry], period: Period) -> Iterator[tuple[str, int, str, Entry]]:
    """An entry's postings are in proportion to its amounts, so entries of one kind post as their sum."""
    sections = {f"sum_{section}": Sum(f"invoice__{section}", default=0) for section in Section}
    groups: Any = entries.values("account__carrier", "kind", is_reversal=Q(reverses__isnull=False))
    sums = groups.annotate(count=Count("pk"), sum=Sum("amount"), reversed=Max("reverses"), **sections)
    sums = sums.order_by("account__carrier", "kind", "is_reversal")
    for month in period.months():
        for row in sums.filter(posting_date__range=(month.start, month.last)):
            entry = Entry(
                kind=row["kind"],
                posting_date=month.last,
                amount=row["sum"],
                reverses_id=row["reversed"],
                invoice=Invoice(**{section.value: row[f"sum_{section}"] for section in Section}),
            )
            number = f"{month.start:%Y%m}-{entry.kind.upper()}"
            if entry.reverses_id:
                number += "-REVERSED"
            yield number, row["account__carrier"], f"{entry.description} × {row['count']:,}", entry
