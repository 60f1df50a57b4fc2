"""Adding up bills and their lines, by carrier and by the key of a report."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import reduce
from operator import add
from typing import Any

from django.db.models import BigIntegerField, Count, DecimalField, F, OuterRef, Q, QuerySet, Subquery, Sum
from django.db.models.fields.json import KT
from django.db.models.functions import Cast, Coalesce, Round

from accesstariff.core.values.money import ZERO, total
from accesstariff.core.values.periods import Period
from billing.invoices.models import Invoice, InvoiceLine
from billing.invoices.printing.layout import SECTION_TITLES
from billing.rating.lines import Section
from billing.rating.split import JURISDICTIONS
from billing.reports.models.revenue import RevenueSum
from carriers.accounts.models import Account

SECTIONS = {section: title for section, title in SECTION_TITLES.items() if section != Section.TAXES}


@dataclass
class Figures:
    amounts: dict[str, Decimal] = field(default_factory=lambda: dict.fromkeys(SECTIONS, ZERO))
    minutes: Decimal = ZERO

    def __add__(self, other: "Figures") -> "Figures":
        amounts = {section: amount + other.amounts[section] for section, amount in self.amounts.items()}
        return Figures(amounts, self.minutes + other.minutes)

    @classmethod
    def of(cls, amounts: list[Decimal], hundredths: int | None) -> "Figures":
        return cls(dict(zip(SECTIONS, amounts, strict=True)), _from_hundredths(hundredths))

    @property
    def revenue(self) -> Decimal:
        return total(self.amounts.values())


Sums = dict[tuple[int, str], Figures]  # by the carrier's id and the key


def stamps(by: str, period: Period) -> dict[date, str]:
    """For each date that has bills, a text that changes whenever their sums may."""
    # A bill is only ever issued and then voided, so the same two counts mean the same bills.
    counts: dict[date, dict[str, int]] = defaultdict(dict)
    for status in (Invoice.Status.ISSUED, Invoice.Status.VOID):
        bills = Invoice.objects.filter(status=status, bill_date__range=(period.start, period.last))
        for day, count in bills.values_list("bill_date").order_by().annotate(Count("pk")):
            counts[day][status] = count
    moved = _last_change_of_customer() if by == "customer" else 0
    return {day: f"{own.get('issued', 0)} {own.get('void', 0)} {moved}" for day, own in counts.items()}


def stored_dates(by: str, current: dict[date, str]) -> set[date]:
    """Those of the dates whose sums are stored under their current stamp."""
    stored = RevenueSum.objects.filter(by=by, bill_date__in=current).values_list("bill_date", "stamp")
    return {day for day, stamp in stored.distinct() if stamp == current[day]}


def _last_change_of_customer() -> int:
    now = Subquery(Account.objects.filter(pk=OuterRef("id")).values("customer"))
    former = Account.history.exclude(customer=now).order_by("-history_id")
    return former.values_list("history_id", flat=True).first() or 0


def _by_month(bills: QuerySet[Invoice]) -> Sums:
    return _of_bills(bills, "bill_date", lambda day: f"{day:%Y-%m}")


def _by_customer(bills: QuerySet[Invoice]) -> Sums:
    return _of_bills(bills, "account__customer", str)


def _by_office(bills: QuerySet[Invoice]) -> Sums:
    return _of_lines(bills, "office")


def _by_jurisdiction(bills: QuerySet[Invoice]) -> Sums:
    sums = _of_lines(bills, "jurisdiction")
    shown = bills.values_list("account__carrier").annotate(**{code: _minutes(code) for code in JURISDICTIONS})
    for carrier, *counts in shown:
        for code, hundredths in zip(JURISDICTIONS, counts, strict=True):
            if hundredths:
                sums[carrier, code].minutes = _from_hundredths(hundredths)
    return sums


def _by_rate(bills: QuerySet[Invoice]) -> Sums:
    return _of_lines(bills, "rate_code", minutes=Sum(_hundredths(F("quantity")), filter=Q(unit="minute")))


REPORTS: dict[str, Callable[[QuerySet[Invoice]], Sums]] = {
    "month": _by_month,
    "customer": _by_customer,
    "office": _by_office,
    "jurisdiction": _by_jurisdiction,
    "rate": _by_rate,
}


def _of_bills(bills: QuerySet[Invoice], column: str, key: Callable[[Any], str]) -> Sums:
    sums: Sums = defaultdict(Figures)
    groups = bills.values_list("account__carrier", column).annotate(*(Sum(each.value) for each in SECTIONS))
    for carrier, value, *amounts, hundredths in groups.annotate(minutes=_minutes(*JURISDICTIONS)):
        sums[carrier, key(value)] += Figures.of(amounts, hundredths)
    return sums


def _of_lines(bills: QuerySet[Invoice], column: str, **minutes: Sum) -> Sums:
    sums: Sums = defaultdict(Figures)
    lines = InvoiceLine.objects.filter(invoice__in=bills.values("pk"), section__in=SECTIONS).order_by()
    groups = lines.values(column, "section", carrier=F("invoice__account__carrier"))
    for group in groups.annotate(sum=Sum("amount"), **minutes):
        row = sums[group["carrier"], group[column]]
        row.amounts[group["section"]] += group["sum"]
        row.minutes += _from_hundredths(group.get("minutes"))
    return sums


def _minutes(*jurisdictions: str) -> Sum:
    """Hundredths of the minutes that bills show, charged or not."""
    paths = [f"summary__{way}__{each}" for way in ("originating", "terminating") for each in jurisdictions]
    return Sum(
        reduce(add, (Coalesce(_hundredths(KT(path)), 0) for path in paths)), output_field=BigIntegerField()
    )


def _hundredths(digits: Any) -> Cast:
    # Minutes are stored as text with two decimals. As whole hundredths, every database adds them exactly.
    return Cast(Round(Cast(digits, DecimalField(max_digits=30, decimal_places=6)) * 100), BigIntegerField())


def _from_hundredths(count: int | None) -> Decimal:
    return Decimal(int(count or 0)).scaleb(-2)
