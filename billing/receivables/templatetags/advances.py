"""What an order's page says of a payment that was asked for in advance."""

from typing import Any

from django import template

from billing.receivables.models import Notice
from billing.receivables.selectors.deposits import advance_unpaid
from carriers.accounts.models import Account

register = template.Library()


@register.inclusion_tag("receivables/advance_awaited.html")
def advance_awaited(account: Account) -> dict[str, Any]:
    requests = account.notices.filter(kind=Notice.Kind.ADVANCE, closed_date=None)
    return {"awaited": [(request, advance_unpaid(request)) for request in requests]}
