"""An account's services and one-time charges, as rating wants them."""

from datetime import date

from billing.rating.monthly import MonthlyItem
from billing.rating.one_time import OneTimeItem
from carriers.accounts.models import Account


def monthly_items(account: Account) -> list[MonthlyItem]:
    closes = account.end_date
    return [
        MonthlyItem(
            id=service.pk,
            circuit=service.circuit,
            rate_code=service.rate_code,
            quantity=service.quantity,
            start=service.start_date,
            last=min(filter(None, (service.end_date, closes)), default=None),
            miles=service.miles,
            ends=service.ends,
            billing_percent=service.billing_percent,
            is_certified_interstate=service.is_certified_interstate,
        )
        for service in account.services.filter(start_date__lte=closes or date.max).order_by("circuit", "pk")
    ]


def one_time_items(account: Account) -> list[OneTimeItem]:
    return [
        OneTimeItem(c.pk, c.circuit, c.rate_code, c.quantity, c.incurred_date, c.description)
        for c in account.charges.order_by("incurred_date", "pk")
    ]
