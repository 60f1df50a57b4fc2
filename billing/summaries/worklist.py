from collections.abc import Iterator
from contextlib import suppress
from datetime import date, timedelta
from functools import cache
from typing import Any

from django.db.models import Max

from accesstariff.core.errors import Missing
from accesstariff.core.links import link
from accesstariff.core.periods import add_months
from accesstariff.core.records import visible
from accesstariff.core.worklist import Item
from billing.summaries.models import ResaleReport
from carriers.accounts.models import Account
from carriers.tariffs.selectors import carrier_book
from carriers.tariffs.terms.other_usage import ResaleTerms


def items(user: Any, today: date) -> Iterator[Item]:
    reports = visible(ResaleReport.objects.order_by(), user)
    latest = dict(reports.values_list("account").annotate(Max("bill_date")))
    accounts = Account.objects.filter(pk__in=list(latest)).exclude(end_date__lt=today)
    read = cache(carrier_book)
    for account in accounts.select_related("carrier", "tariff").prefetch_related("changes__tariff"):
        with suppress(Missing):  # The bill run reports a tariff that cannot be read.
            if terms := read(account.arrangement_on(today).tariff, account.carrier).terms(ResaleTerms, today):
                yield from _overdue(account, terms, latest[account.pk], today)


def _overdue(account: Account, terms: ResaleTerms, reported: date, today: date) -> Iterator[Item]:
    """Shown while the last report still stands in."""
    due = add_months(reported, 1) + timedelta(terms.report_days)
    if due < today <= add_months(due, terms.reuse_months):
        yield Item(
            f"The resale report of {account.number} is overdue",
            link("summaries_resalereport_add", account=account.pk),
            "summaries.add_resalereport",
            f"The last one serves {terms.reuse_months} more months at most, and then the credit stops.",
            "Enter",
            due,
        )
