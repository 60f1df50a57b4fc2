"""Every report adds up the same issued bills, so their revenue has the same total."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from functools import reduce
from operator import add
from typing import Any

from django.db.models import BigIntegerField, DecimalField, F, Q, QuerySet, Sum
from django.db.models.fields.json import KT
from django.db.models.functions import Cast, Coalesce, Round

from accesstariff.core.money import ZERO, half_up, total
from accesstariff.core.periods import Period
from accesstariff.core.records import visible
from billing.invoices.layout import SECTION_TITLES
from billing.invoices.models import Invoice, InvoiceLine
from billing.invoices.selectors import issued_invoices
from billing.rating.lines import Section
from billing.rating.split import JURISDICTIONS
from billing.usage.selectors import MILLISECONDS, live_totals
from carriers.directory.models import Carrier

SECTIONS = {section: title for section, title in SECTION_TITLES.items() if section != Section.TAXES}


@dataclass
class Figures:
    amounts: dict[str, Decimal] = field(default_factory=lambda: dict.fromkeys(SECTIONS, ZERO))
    minutes: Decimal = ZERO

    def __add__(self, other: "Figures") -> "Figures":
        amounts = {section: amount + other.amounts[section] for section, amount in self.amounts.items()}
        return Figures(amounts, self.minutes + other.minutes)

    @property
    def revenue(self) -> Decimal:
        return total(self.amounts.values())


Rows = dict[str, Figures]


def revenue_by(by: str, period: Period, *, user: Any = None, carrier: Carrier | None = None) -> Rows:
    """`by` is a key of REPORTS. Months come in order, and all else with the largest first."""
    bills = visible(issued_invoices(), user).filter(bill_date__range=(period.start, period.last)).order_by()
    rows = REPORTS[by](bills.filter(account__carrier=carrier) if carrier else bills)
    if by == "month":
        return {name: rows.get(name, Figures()) for name in (f"{m.start:%Y-%m}" for m in period.months())}
    return dict(sorted(rows.items(), key=lambda row: (-row[1].revenue, row[0])))


def _by_month(bills: QuerySet[Invoice]) -> Rows:
    return _of_bills(bills, "bill_date", lambda day: f"{day:%Y-%m}")


def _by_customer(bills: QuerySet[Invoice]) -> Rows:
    return _of_bills(bills, "account__customer__name", str)


def _by_jurisdiction(bills: QuerySet[Invoice]) -> Rows:
    rows = _of_lines(bills, "jurisdiction", lambda code: JURISDICTIONS.get(code, "No jurisdiction"))
    for code, minutes in bills.aggregate(**{code: _minutes(code) for code in JURISDICTIONS}).items():
        if minutes:
            rows[JURISDICTIONS[code]].minutes = _from_hundredths(minutes)
    return rows


def _by_office(bills: QuerySet[Invoice]) -> Rows:
    """A bill keeps no minutes by office, so these are of the calls in its period."""
    rows = _of_lines(bills, "office", lambda clli: clli or "No office")
    totals = live_totals().filter(
        account__invoices__in=bills,
        day__gte=F("account__invoices__start_date"),
        day__lt=F("account__invoices__bill_date"),
    )
    for clli, milliseconds in totals.values_list("office__clli").annotate(ms=Sum(MILLISECONDS)):
        rows[clli].minutes = half_up(Fraction(int(milliseconds), 60_000), 2)
    return rows


def _by_rate(bills: QuerySet[Invoice]) -> Rows:
    minutes = Sum(_hundredths(F("quantity")), filter=Q(unit="minute"))
    return _of_lines(bills, "rate_code", lambda code: code or "No rate", minutes=minutes)


REPORTS: dict[str, Callable[[QuerySet[Invoice]], Rows]] = {
    "month": _by_month,
    "customer": _by_customer,
    "office": _by_office,
    "jurisdiction": _by_jurisdiction,
    "rate": _by_rate,
}


def _of_bills(bills: QuerySet[Invoice], key: str, name: Callable[[Any], str]) -> Rows:
    rows: Rows = defaultdict(Figures)
    sums = bills.values_list(key).annotate(*(Sum(section.value) for section in SECTIONS))
    for value, *amounts, minutes in sums.annotate(minutes=_minutes(*JURISDICTIONS)):
        rows[name(value)] += Figures(dict(zip(SECTIONS, amounts, strict=True)), _from_hundredths(minutes))
    return rows


def _of_lines(bills: QuerySet[Invoice], key: str, name: Callable[[str], str], **minutes: Sum) -> Rows:
    rows: Rows = defaultdict(Figures)
    lines = InvoiceLine.objects.filter(invoice__in=bills.values("pk"), section__in=SECTIONS).order_by()
    for group in lines.values(key, "section").annotate(sum=Sum("amount"), **minutes):
        row = rows[name(group[key])]
        row.amounts[group["section"]] += group["sum"]
        row.minutes += _from_hundredths(group.get("minutes"))
    return rows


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
