"""What single meet-point bills have charged for other companies."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Sum

from accesstariff.core.db.records import visible
from billing.invoices.selectors.invoices import issued_invoices
from billing.summaries.models import MeetPoint
from billing.summaries.rules.meet_points import share_key
from carriers.directory.models import Carrier, User


class BilledShare(NamedTuple):
    point: MeetPoint
    invoice_id: int
    number: str
    bill_date: date
    amount: Decimal

    def mentions(self, words: str) -> bool:
        point = self.point
        text = f"{point.company} {point.office} {point.circuit} {point.account.number} {self.number}"
        return all(word in text.casefold() for word in words.casefold().split())


def billed_shares(
    user: User | None = None,
    *,
    q: str = "",
    carrier: Carrier | None = None,
    first: date | None = None,
    last: date | None = None,
) -> list[BilledShare]:
    """Each other company's share of each issued bill that matches, newest first."""
    points = visible(MeetPoint.objects.exclude(tariff=None), user).select_related("office", "account")
    invoices = issued_invoices().filter(bill_date__range=(first or date.min, last or date.max))
    if carrier:
        points = points.filter(account__carrier=carrier)
    shares = []
    for point in points:
        bills = invoices.filter(account=point.account_id, lines__key__endswith=share_key(point.pk))
        sums = bills.values_list("pk", "number", "bill_date").annotate(Sum("lines__amount"))
        shares += [BilledShare(point, *row) for row in sums]
    found = (share for share in shares if share.mentions(q))
    return sorted(found, key=lambda share: share.bill_date, reverse=True)
