"""Every report adds up the same issued bills, so their revenue has the same total."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from decimal import Decimal
from fractions import Fraction

from django.db.models import F, Sum

from accesstariff.core.db.records import visible
from accesstariff.core.values.money import half_up
from accesstariff.core.values.periods import Period
from billing.invoices.selectors import issued_invoices
from billing.rating.split import JURISDICTIONS
from billing.reports.models.revenue import RevenueSum
from billing.reports.selectors.revenue_sums import REPORTS, SECTIONS, Figures, stamps, stored_dates
from billing.usage.selectors import MILLISECONDS, live_totals
from carriers.directory.models import Carrier, Customer, User

Rows = dict[str, Figures]


def revenue_by(by: str, period: Period, *, user: User | None = None, carrier: Carrier | None = None) -> Rows:
    """`by` is a key of REPORTS. Months come in order, and all else with the largest first."""
    bills = visible(issued_invoices(), user).order_by()
    stored = visible(RevenueSum.objects.filter(by=by), user)
    if carrier:
        bills = bills.filter(account__carrier=carrier)
        stored = stored.filter(carrier=carrier)
    current = stamps(by, period)
    ready = stored_dates(by, current)
    # Stored sums serve where they are current. The bills of the other dates are added up now.
    other_dates = current.keys() - ready
    fresh = REPORTS[by](bills.filter(bill_date__in=other_dates)) if other_dates else {}

    name = _namer(by)
    rows: Rows = defaultdict(Figures)
    sums = stored.filter(bill_date__in=ready).values_list("key")
    for key, *amounts, hundredths in sums.annotate(*(Sum(str(each)) for each in (*SECTIONS, "hundredths"))):
        rows[name(key)] += Figures.of(amounts, hundredths)
    for (_, key), figures in fresh.items():
        rows[name(key)] += figures

    if by == "month":
        months = [f"{month.start:%Y-%m}" for month in period.months()]
        return {month: rows[month] for month in months}
    if by == "office":
        for clli, minutes in _office_minutes(period, user, carrier):
            rows[clli].minutes = minutes
    return dict(sorted(rows.items(), key=lambda row: (-row[1].revenue, row[0])))


def _namer(by: str) -> Callable[[str], str]:
    """Turns the key under which a sum is stored into the name of its row."""
    if by == "customer":
        customers = dict(Customer.objects.values_list("pk", "name"))
        return lambda key: customers[int(key)]
    if by == "jurisdiction":
        return lambda key: JURISDICTIONS.get(key, "No jurisdiction")
    return lambda key: key or f"No {by}"


def _office_minutes(
    period: Period, user: User | None, carrier: Carrier | None
) -> Iterator[tuple[str, Decimal]]:
    """A bill keeps no minutes by office, so these are of the calls in its period."""
    # The calls are narrowed to the carriers, because a bill would have to be read to learn its own.
    own = visible(live_totals(), user)
    if carrier:
        own = own.filter(account__carrier=carrier)
    bills = issued_invoices().filter(bill_date__range=(period.start, period.last)).order_by()
    totals = own.filter(
        account__invoices__in=bills,
        day__gte=F("account__invoices__start_date"),
        day__lt=F("account__invoices__bill_date"),
    )
    for clli, milliseconds in totals.values_list("office__clli").annotate(ms=Sum(MILLISECONDS)):
        yield clli, half_up(Fraction(int(milliseconds), 60_000), 2)
