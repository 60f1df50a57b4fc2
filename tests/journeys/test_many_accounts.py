"""The pages that look across all accounts make no query for each."""

from decimal import Decimal

from django.contrib import admin
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from accesstariff.core.links import link
from accesstariff.core.periods import add_months
from billing.receivables.selectors.ledger import bills
from billing.receivables.services.disputes import dispute_open
from billing.runs.services import account_bill
from carriers.jurisdiction.models import FactorReport
from carriers.orders.models import Service
from tests.support import business
from tests.support.receivables import pay


def open_account(at):
    """With two issued bills, one overdue, and a draft, a payment, a dispute, a service and a report."""
    today = timezone.localdate()
    start = add_months(today, -4, 1)
    account = business.account(number=f"A-{at}", cic=f"{at:04}", start=start, piu=20)
    Service.objects.create(account=account, circuit="VG-1", rate_code="special-surcharge", start_date=start)
    FactorReport.objects.create(account=account, percent=Decimal(30), received_date=start)
    account_bill(account=account, day=add_months(start, 2), issue=True, write_pdf=lambda invoice: None)
    account.refresh_from_db()
    account_bill(account=account, day=add_months(start, 3))
    pay(account, today, Decimal(1))
    dispute = dispute_open(
        bill=bills().filter(account=account)[0], day=today, amount=Decimal(1), grounds="Why"
    )
    dispute.replied_date = today
    dispute.save()


def query_counts(client):
    names = ["index", "jurisdiction_reportrequest_quarter", "factors_piulist_yearly"]
    names += [screen.url_name("changelist") for screen in admin.site._registry.values()]
    earlier = link("receivables_balance_changelist", day=add_months(timezone.localdate(), -1, 1))
    counts = {}
    for address in [*map(link, names), earlier]:
        with CaptureQueriesContext(connection) as queries:
            assert client.get(address, follow=True).status_code == 200
        counts[address] = len(queries)
    return counts


def test_query_counts_do_not_grow(admin_client):
    for at in range(1, 6):
        open_account(at)
    admin_client.get(link("index"))  # it reads the tariff, which is then kept
    few = query_counts(admin_client)
    for at in range(6, 9):
        open_account(at)
    assert {name: count for name, count in query_counts(admin_client).items() if count > few[name]} == {}
