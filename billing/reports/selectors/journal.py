from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import Count, Max, Q, QuerySet, Sum

from accesstariff.core.db.records import visible
from accesstariff.core.values.money import ZERO
from accesstariff.core.values.periods import Period
from billing.invoices.models import Invoice
from billing.rating.lines import Section
from billing.receivables.models import Entry, LedgerAccount
from billing.reports.models.journal import AccountCode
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
    entries = visible(Entry.objects.filter(**({"account__carrier": carrier} if carrier else {})), user)
    codes = {(code.carrier_id, code.ledger_account): code.code for code in AccountCode.objects.all()}
    carriers = dict(Carrier.objects.values_list("pk", "code"))
    for number, carrier_id, description, entry in (_itemized if itemized else _summed)(entries, period):
        for account, amount in entry.postings:
            if amount:
                code = codes.get((carrier_id, account)) or codes.get((None, account), "")
                sides = (amount, None) if amount > 0 else (None, -amount)
                name = carriers[carrier_id]
                yield JournalLine(
                    entry.posting_date, f"{name}-{number}", name, description, code, account, *sides
                )


def account_totals(lines: Iterable[JournalLine]) -> list[AccountTotal]:
    sums: dict[tuple[str, str, LedgerAccount], tuple[Decimal, Decimal]] = {}
    for line in lines:
        debit, credit = sums.get(key := (line.carrier, line.code, line.account), (ZERO, ZERO))
        sums[key] = debit + (line.debit or ZERO), credit + (line.credit or ZERO)
    order = list(LedgerAccount)
    return [AccountTotal(*key, *sums[key]) for key in sorted(sums, key=lambda k: (k[0], order.index(k[2])))]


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
            number = f"{month.start:%Y%m}-{entry.kind}{'-reversed' if entry.reverses_id else ''}".upper()
            yield number, row["account__carrier"], f"{entry.description} × {row['count']:,}", entry
