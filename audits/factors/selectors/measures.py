"""Reported, measured and billed PIU, side by side."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Any

from accesstariff.core.db.records import visible
from accesstariff.core.values.errors import Missing
from accesstariff.core.values.money import ZERO, half_up, total
from accesstariff.core.values.periods import Period, add_months
from accesstariff.core.web.charts import Chart
from audits.factors.models import Comparison
from audits.factors.selectors.audits import repriced
from billing.invoices.models import Invoice
from billing.invoices.selectors import issued_invoices
from billing.rating.split import INTERSTATE, measured_piu
from billing.runs.selectors.facts import AccountFacts
from billing.usage.rules.totals import UsageTotal
from billing.usage.selectors import measured_usage, usage_totals
from carriers.accounts.models import Account
from carriers.directory.models import User
from carriers.jurisdiction.rules.factors import Factor, FactorSet, scopes_of

DIRECTIONS = ("originating", "terminating")
BILLS_COMPARED = 3
BILLS_CHARTED = 24
RISING_POINTS = 2


@dataclass(frozen=True)
class BilledCalls:
    """A bill's calls other than toll-free ones, whose jurisdiction cannot be measured."""

    invoice: Invoice
    totals: list[UsageTotal]
    factors: FactorSet  # as now known, so that a mistyped report that was corrected points to no audit

    @classmethod
    def of(cls, source: AccountFacts, invoice: Invoice) -> "BilledCalls":
        totals = usage_totals(source.account, [invoice.period])
        try:
            factors = source.factors_of(invoice)
        except Missing:  # its tariff has lost a term since
            factors = invoice.factors
        return cls(invoice, [each for each in totals if each.kind.traffic in DIRECTIONS], factors)


def measured(bills: Sequence[BilledCalls], directions: Sequence[str] = DIRECTIONS) -> Decimal | None:
    """The PIU that those bills' calls show, counting only calls of known jurisdiction."""
    totals = [each for bill in bills for each in bill.totals if each.kind.traffic in directions]
    return measured_piu(each.peak + each.off_peak for each in totals)


def reported(bills: Sequence[BilledCalls]) -> Decimal | None:
    """The customer's PIUs on those bills, weighted by the time on the calls that each was for."""
    weighted = Fraction(0)
    total_time = Fraction(0)
    for bill in bills:
        given = FactorSet(
            tuple(f for f in bill.factors.factors if f.source in ("customer", "order", "account"))
        )
        for each in bill.totals:
            kind = each.kind
            piu = given.governing("piu", (kind.traffic,), each.day, each.office_id, kind.feature_group)
            if piu:
                time = each.peak.all + each.off_peak.all
                weighted += Fraction(piu.percent) * time
                total_time += time
    return half_up(weighted / total_time) if total_time else None


def billed(invoice: Invoice) -> Decimal | None:
    """The interstate share of all its minutes, as it was issued."""
    rows = [invoice.summary[direction] for direction in DIRECTIONS if direction in invoice.summary]
    minutes = total(quantity for row in rows for quantity in row.values())
    if not minutes:
        return None
    interstate = total(row[INTERSTATE] for row in rows)
    return half_up(100 * Fraction(interstate) / Fraction(minutes))


def piu_chart(account: Account) -> Chart:
    bills = _latest_bills(account, BILLS_CHARTED)
    return Chart(
        "PIU by bill",
        [f"{bill.invoice.bill_date:%b %Y}" for bill in bills],
        {
            "Reported": [reported([bill]) for bill in bills],
            "Measured": [measured([bill]) for bill in bills],
            "Billed": [billed(bill.invoice) for bill in bills],
        },
        kind="line",
        unit="%",
    )


def comparisons_refresh(*, today: date, user: User | None = None) -> int:
    """Compare each account that has been billed in the past year. Returns how many."""
    accounts = visible(Account.objects.all(), user)
    billed_lately = issued_invoices().filter(bill_date__gte=add_months(today, -12))
    recent = list(accounts.filter(pk__in=billed_lately.values("account")))
    for account in recent:
        Comparison.objects.update_or_create(account=account, defaults=_comparison(account))
    Comparison.objects.filter(account__in=accounts).exclude(
        account__in=billed_lately.values("account")
    ).delete()
    return len(recent)


def _latest_bills(account: Account, count: int) -> list[BilledCalls]:
    invoices = issued_invoices().filter(account=account).order_by("-bill_date")[:count]
    source = AccountFacts(account)
    return [BilledCalls.of(source, invoice) for invoice in reversed(invoices)]


def _comparison(account: Account) -> dict[str, Any]:
    bills = _latest_bills(account, BILLS_COMPARED)
    days = Period(bills[0].invoice.start_date, bills[-1].invoice.bill_date)
    now = _unnumbered(account, days)
    before = _unnumbered(account, Period(add_months(days.start, -BILLS_COMPARED), days.start))
    try:
        at_stake = _at_stake(account, bills, days)
        obstacle = ""
    except Missing as missing:
        at_stake = None
        obstacle = str(missing)
    return {
        "first_date": days.start,
        "last_date": days.last,
        "reported": reported(bills),
        "measured": measured(bills),
        "at_stake": at_stake,
        "obstacle": obstacle,
        "unnumbered": now,
        "unnumbered_before": before,
        "is_rising": now is not None and before is not None and now - before >= RISING_POINTS,
    }


def _at_stake(account: Account, bills: list[BilledCalls], days: Period) -> Decimal:
    """Price the bills again at the measured PIU, wherever they relied on a report that it can test."""
    last = bills[-1].factors
    factors = []
    for direction in DIRECTIONS:
        if last.sourced("developed", direction):
            continue
        percent = measured(bills, [direction])
        if percent is not None:
            factors.append(Factor("piu", direction, percent, "audit", locked=days))
    if not factors:
        return ZERO
    # Toll-free calls cannot be measured. Lock their own PIU, so that the originating one does not replace it.
    toll_free = last.governing("piu", scopes_of("toll-free"), days.last)
    if toll_free and toll_free.scope == "toll-free":
        factors.append(replace(toll_free, locked=days))
    return total(each.change for each in repriced(account, [bill.invoice for bill in bills], factors))


def _unnumbered(account: Account, days: Period) -> Decimal | None:
    """The percentage of the account's calls that had no calling number."""
    usage = measured_usage([account], days)
    calls = sum(each.calls for each in usage)
    without = sum(each.calls_without_number for each in usage)
    return half_up(Fraction(100 * without, calls), 1) if calls else None
