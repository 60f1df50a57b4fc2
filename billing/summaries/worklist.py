from collections.abc import Iterator
from contextlib import suppress
from datetime import date, timedelta
from functools import cache

from django.db.models import Max

from accesstariff.core.db.records import visible
from accesstariff.core.links import link
from accesstariff.core.values.errors import Missing
from accesstariff.core.values.periods import add_months
from accesstariff.core.web.worklist import Item
from billing.summaries.models import ResaleReport, TandemCount, UsageSummary
from billing.summaries.selectors.doubts import outside_their_account
from carriers.accounts.models import Account
from carriers.directory.models import User
from carriers.tariffs.rules.terms.other_usage import ResaleTerms
from carriers.tariffs.selectors import carrier_book


def items(user: User, today: date) -> Iterator[Item]:
    yield from _not_billed(user)
    yield from _resale_reports(user, today)


def _not_billed(user: User) -> Iterator[Item]:
    for model in (UsageSummary, TandemCount):
        rows = outside_their_account(visible(model._default_manager.all(), user))
        if first := rows.select_related("account").first():
            count = rows.count()
            name = model._meta.verbose_name if count == 1 else model._meta.verbose_name_plural
            yield Item(
                f"{count:,} {name} on no bill",
                first.get_absolute_url(),
                f"summaries.view_{model._meta.model_name}",
                f"{first.account.number} is not open on {first.day}. Move or delete what is dated so.",
                "Fix",
            )


def _resale_reports(user: User, today: date) -> Iterator[Item]:
    reports = visible(ResaleReport.objects.order_by(), user)
    latest = dict(reports.values_list("account").annotate(Max("bill_date")))
    accounts = Account.objects.filter(pk__in=list(latest)).exclude(end_date__lt=today)
    book_of = cache(carrier_book)
    for account in accounts.select_related("carrier", "tariff").prefetch_related("changes__tariff"):
        with suppress(Missing):  # The bill run reports a tariff that cannot be read.
            book = book_of(account.arrangement_on(today).tariff, account.carrier)
            if terms := book.terms(ResaleTerms, today):
                yield from _overdue(account, terms, latest[account.pk], today)


def _overdue(account: Account, terms: ResaleTerms, reported: date, today: date) -> Iterator[Item]:
    """A reminder, shown only while bills still reuse the last report."""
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
