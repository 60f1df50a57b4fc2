"""Aging reads stored rows. On every day, they say what settling the ledger afresh does."""

from datetime import date
from decimal import Decimal as D

import pytest
from django.apps import apps
from django.db import connection
from django.test.utils import CaptureQueriesContext

from accesstariff.core.links import link
from accesstariff.core.values.periods import DAY
from billing.receivables.models import OpenItem, PastItem
from billing.receivables.selectors.aging import aging, aging_total
from billing.receivables.selectors.position import account_books
from billing.receivables.services.disputes import dispute_decide, dispute_open, dispute_reopen
from billing.receivables.services.ledger import entry_reverse
from billing.receivables.services.open_items import open_items_fill
from billing.receivables.worklist import items
from billing.runs.services.voiding import invoice_void
from carriers.accounts.models import Account
from tests.support import business
from tests.support.business import day
from tests.support.receivables import billed, pay


def assert_agrees(account):
    books = account_books(account)
    for each in books.days | {change - DAY for change in books.days}:
        assert aging_total(Account.objects.all(), each) == books.on(each).aging, each


def rebuilds(service, **arguments):
    with CaptureQueriesContext(connection) as queries:
        service(**arguments)
    return sum(query["sql"].startswith('INSERT INTO "receivables_openitem"') for query in queries)


def test_earlier_days_follow_whatever_is_entered_later(account):
    first = billed(account, "2026-02-10", "1000.00")
    second = billed(account, "2026-03-10", "500.00")
    billed(account, "2026-04-10", "200.00")
    payment = pay(account, "2026-02-20", "1200.00")
    dispute = dispute_open(bill=first, day=day("2026-03-01"), amount=D(300), grounds="Too high")
    assert_agrees(account)

    decision = {"day": day("2026-03-20"), "granted": D(100), "decision": "Checked", "refund": True}
    assert rebuilds(dispute_decide, dispute=dispute, **decision) == 1
    assert_agrees(account)
    entry_reverse(entry=payment, day=day("2026-03-25"), reason="Returned")
    assert rebuilds(dispute_reopen, dispute=dispute, reason="New records") == 1
    assert_agrees(account)
    assert rebuilds(invoice_void, invoice=second.invoice, reason="Wrong") == 1
    assert_agrees(account)

    for model in (OpenItem, PastItem):
        model.objects.all().delete()
    open_items_fill(apps, None)
    assert_agrees(account)


@pytest.mark.parametrize(
    ("on", "amounts"),
    [
        ("2026-02-09", {}),
        ("2026-02-10", {"Not yet due": 1000, "Balance": 1000}),
        ("2026-03-19", {"1 to 30 days": 1000, "Balance": 1000}),
        ("2026-03-20", {"Unapplied credit": -50, "Balance": -50}),
    ],
)
def test_the_page_shows_an_earlier_day(account, admin_client, on, amounts):
    billed(account, "2026-02-10", "1000.00")
    pay(account, "2026-03-20", "1050.00")
    page = admin_client.get(link("receivables_balance_changelist"), {"day": on}).context
    totals = dict(zip(page["columns"], page["totals"], strict=True))
    assert {column: amount for column, amount in totals.items() if amount} == amounts
    assert page["rows"] == ([(account, totals)] if amounts else [])
    assert aging(Account.objects.exclude(pk=account.pk), day(on)) == {}


def test_the_home_page_adds_up_what_is_overdue_and_nearly_barred(account, admin_user):
    def titles():
        with CaptureQueriesContext(connection) as queries:
            found = [item.title for item in items(admin_user, date(2027, 12, 1))]
        return [title for title in found if "Unbilled" not in title], len(queries)

    billed(account, "2026-02-10", "1000.00")
    titles()  # it reads the tariff, which is then kept
    _, few = titles()
    for at, paid in ((2, "4.00"), (3, "10.00")):
        other = business.account(number=f"A-{at}", cic=f"000{at}", start="2026-01-10")
        billed(other, "2026-02-10", "10.00")
        pay(other, "2026-02-20", paid)
    barred = [f"Unpaid charges on {number} reach the limitation period" for number in ("A-100", "A-2")]
    assert titles() == (["$1,006.00 overdue on 2 accounts", *barred], few)
