from collections.abc import Iterator
from contextlib import suppress
from datetime import date, timedelta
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
    for account in Account.objects.filter(pk__in=list(latest)).exclude(end_date__lt=today):
        with suppress(Missing):  # The bill run reports a tariff that cannot be read.
            yield from _overdue(account, latest[account.pk], today)


def _overdue(account: Account, reported: date, today: date) -> Iterator[Item]:
    """Shown while the last report still stands in."""
    terms = carrier_book(account.arrangement_on(today).tariff, account.carrier).terms(ResaleTerms, today)
    if terms is None:
        return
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
