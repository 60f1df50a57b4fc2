"""What single meet-point bills have charged for other companies."""

from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import Sum

from accesstariff.core.records import visible
from billing.invoices.selectors import issued_invoices
from billing.summaries.arithmetic.meet_points import share_key
from billing.summaries.models import MeetPoint


class BilledShare(NamedTuple):
    point: MeetPoint
    invoice_id: int
    number: str
    bill_date: date
    amount: Decimal


def billed_shares(user: Any = None) -> list[BilledShare]:
    """Newest first."""
    shares = []
    for point in visible(MeetPoint.objects.exclude(tariff=None), user).select_related("office"):
        bills = issued_invoices().filter(account=point.account_id, lines__key__endswith=share_key(point.pk))
        sums = bills.values_list("pk", "number", "bill_date").annotate(Sum("lines__amount"))
        shares += [BilledShare(point, *row) for row in sums]
    return sorted(shares, key=lambda share: share.bill_date, reverse=True)
