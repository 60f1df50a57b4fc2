"""The pages that look across all accounts make no query for each."""

from decimal import Decimal

import pytest
from django.contrib import admin
from django.contrib.auth.models import Permission
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from accesstariff.core.db import scoping
from accesstariff.core.links import link
from accesstariff.core.values.periods import add_months
from accesstariff.core.web import long_lists
from billing.invoices.models import Invoice
from billing.invoices.selectors import issued_invoices
from billing.receivables.models import Delivery, Entry, Kind
from billing.receivables.selectors.ledger import bills
from billing.receivables.services.disputes import dispute_open
from billing.runs.services import account_bill
from billing.summaries.models import ResaleReport
from carriers.jurisdiction.models import FactorReport
from carriers.orders.models import Service
from tests.support import business
from tests.support.receivables import pay


def open_account(at, owner=None):
    """With two issued bills, one overdue, and a draft, a payment, a dispute, a service and a report.

    It also has a deposit that is old enough to go back, and a resale report.
    """
    today = timezone.localdate()
    start = add_months(today, -4, 1)
    account = business.account(number=f"A-{at}", cic=f"{at:04}", start=start, piu=20, owner=owner)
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
    Entry.objects.create(
        account=account, kind=Kind.DEPOSIT, entry_date=add_months(today, -13), amount=Decimal(5)
    )
    minutes = {"outward_minutes": Decimal(1), "inward_minutes": Decimal(1)}
    ResaleReport.objects.create(account=account, bill_date=start, received_date=start, **minutes)
    return account


def query_counts(client):
    names = ["index", "jurisdiction_reportrequest_quarter", "factors_piulist_yearly"]
    names += ["receivables_delivery_runs", "runs_draft_held"]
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


@pytest.mark.parametrize(
    ("many", "idle"), [(scoping.MANY_ACCOUNTS, 0), (0, 0), (1, 1)], ids=["few", "half", "most"]
)
def test_the_long_lists_keep_to_a_carrier_of_any_size(client, admin_client, monkeypatch, many, idle):
    monkeypatch.setattr(scoping, "MANY_ACCOUNTS", many)
    own = open_account(1)
    if idle:
        business.account(number="IDLE", cic="0009")
    open_account(2, business.carrier("OTHER"))
    client.force_login(user := business.staff("clerk", carriers=[own.carrier]))
    user.user_permissions.set(Permission.objects.all())

    for name in ("invoices_invoice", "receivables_entry", "receivables_payment"):
        address = link(f"{name}_changelist")
        whole = admin_client.get(address).context["cl"]
        rows = [row for row in whole.result_list if row.account == own]
        limited = client.get(address).context["cl"]
        chosen = admin_client.get(address, {"account__carrier__id__exact": own.carrier.pk}).context["cl"]
        assert list(limited.result_list) == list(chosen.result_list) == rows
        assert limited.full_result_count == chosen.result_count == len(rows) > 0
        assert chosen.full_result_count == whole.result_count == 2 * len(rows)
        assert not client.get(address, {"q": "A-2"}).context["cl"].result_list

    runs = client.get(link("receivables_delivery_changelist")).context["runs"]
    assert sum(run.unsent for run in runs) == 2
    assert list(client.get(link("receivables_delivery_runs")).context["pager"]) == runs
    sent = [Delivery.objects.create(invoice=invoice) for invoice in issued_invoices()]
    log = client.get(link("receivables_delivery_changelist")).context
    assert set(log["cl"].result_list) == {each for each in sent if each.invoice.account == own}
    assert [run.unsent for run in log["runs"]] == [0] * len(runs)
    by_carrier = {"invoice__account__carrier__id__exact": own.carrier.pk}
    chosen = admin_client.get(link("receivables_delivery_changelist"), by_carrier).context["cl"]
    assert list(chosen.result_list) == list(log["cl"].result_list)
    titles = {item.title for item in client.get(link("index")).context["work"]}
    assert {"1 draft bill to review", "1 dispute to decide"} <= titles


def test_a_long_list_finds_what_the_admins_own_search_does(admin_user, rf, monkeypatch):
    open_account(1)
    open_account(2, business.carrier("OTHER"))
    for invoice in issued_invoices():
        Delivery.objects.create(invoice=invoice, recipient=f"to-{invoice.bill_date}@example.com")
    request = rf.get("/")
    request.user = admin_user
    for model in (Invoice, Entry, Delivery):
        screen, rows = admin.site.get_model_admin(model), model.objects.all()
        for word in ("a-2", "juniper", "-000001", "to-", "%"):
            wanted = set(admin.ModelAdmin.get_search_results(screen, request, rows, word)[0])
            for few in (1, 2, 3, 1000):
                monkeypatch.setattr(long_lists, "FEW", few)
                assert set(screen.get_search_results(request, rows, word)[0]) == wanted
