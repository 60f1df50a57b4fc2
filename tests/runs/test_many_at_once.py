"""A run bills several accounts in each transaction, and reads each table once for all of them."""

from decimal import Decimal

import pytest
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext

from accesstariff.core.jobs import job_start
from accesstariff.core.models import Job
from accesstariff.core.values.errors import Refusal
from billing.invoices.models import Invoice
from billing.receivables.models import Tax
from billing.runs.services import account_bill, accounts_bill
from billing.runs.services.billing import LARGEST_GROUP
from billing.runs.services.drafts import drafts_make
from billing.runs.tasks import bill_accounts
from billing.summaries.models import UsageSummary
from carriers.accounts.models import Account
from carriers.directory.models import Office
from carriers.jurisdiction.models import FactorReport
from carriers.orders.models import Service
from tests.support import business
from tests.support.billing import import_traffic, traffic
from tests.support.business import day
from tests.support.receivables import charge, pay


@pytest.fixture(autouse=True)
def office(db, monkeypatch):
    monkeypatch.setattr("billing.runs.services.drafts.PRICING_SECONDS", 600)  # however slow the machine
    monkeypatch.setattr("billing.runs.services.billing.FIRST_GROUP", LARGEST_GROUP)
    monkeypatch.setattr("billing.invoices.printing.documents.render_pdf", lambda *_, **__: b"")
    return business.office()


def open_accounts(count):
    """Each has its own calls, summary, service, charge, tax and PIU report."""
    accounts = []
    calls = []
    for n in range(1, count + 1):
        account = business.account(number=f"A-{n}", cic=f"{n:04}")
        Service.objects.create(account=account, rate_code="special-surcharge", start_date="2026-01-01")
        FactorReport.objects.create(account=account, percent=10 * n, received_date=day("2025-12-01"))
        Tax.objects.create(account=account, name="State", percent=n, effective_date="2026-01-01")
        UsageSummary.objects.create(
            account=account, office=Office.objects.get(), day="2026-01-20", traffic="originating", minutes=n
        )
        charge(account, "2026-01-05", 1000 * n)
        calls += [traffic(on, 100 * n, cic=f"{n:04}") for on in ("2026-01-13", "2026-02-17")]
        accounts.append(account)
    import_traffic(*calls)
    return accounts


def bill_all(accounts, on, *, issue=True):
    fresh = Account.objects.filter(pk__in=[account.pk for account in accounts]).prefetch_related("changes")
    runs = accounts_bill(accounts=list(fresh.order_by("number")), day=day(on), issue=issue)
    return [run for _, run in runs]


def reads_of(accounts, on, *, issue):
    with CaptureQueriesContext(connection) as queries:
        runs = bill_all(accounts, on, issue=issue)
    assert [len(run.invoices) for run in runs] == [1] * len(accounts)
    return sum("SELECT" in query["sql"][:10] for query in queries)


def test_reads_do_not_grow_with_the_number_of_accounts():
    first, *accounts = open_accounts(9)
    bill_all([first], "2026-02-01")  # The tariff is read once in a process, and the counter is made once.
    counts = []
    for group in (accounts[:2], accounts[2:]):
        reads = [reads_of(group, "2026-02-01", issue=False), reads_of(group, "2026-02-01", issue=True)]
        for account in group:
            pay(account, "2026-02-10", 5)
        reads += [reads_of(group, on, issue=True) for on in ("2026-03-01", "2026-04-01")]
        counts.append(reads)
    assert counts[0] == counts[1]
    assert Invoice.objects.filter(bill_date="2026-04-01", late_charges__gt=0).count() == 8


def test_accounts_billed_together_get_the_bills_that_each_gets_alone():
    accounts = open_accounts(3)
    pay(accounts[1], "2026-02-10", 5)
    dates = ("2026-02-01", "2026-03-01", "2026-04-01")

    def bills():
        invoices = Invoice.objects.order_by("number")
        return [
            (
                each.number,
                each.heading,
                each.amount_due,
                list(each.lines.values_list("description", "amount")),
            )
            for each in invoices
        ]

    with transaction.atomic():
        for on in dates:
            for account in Account.objects.order_by("number"):
                account_bill(account=account, day=day(on), issue=True, write_pdf=lambda invoice: None)
        alone = bills()
        transaction.set_rollback(True)
    for on in dates:
        bill_all(accounts, on)
    assert len(alone) == 9
    assert bills() == alone


@pytest.mark.parametrize("seconds", [600, 0], ids=["quick", "slow"])
def test_numbers_go_by_account_and_then_by_period_and_pass_over_a_held_account(monkeypatch, seconds):
    monkeypatch.setattr("billing.runs.services.drafts.PRICING_SECONDS", seconds)
    starts = {"A-1": "2026-02-01", "A-2": "2026-01-01", "A-3": "2026-01-01", "A-4": "2026-02-01"}
    accounts = [
        business.account(
            number=number, cic=f"070{number[-1]}", start=start, piu=None if number == "A-3" else 0
        )
        for number, start in starts.items()
    ]
    import_traffic(traffic("2026-01-13", 100, cic="0703"), traffic("2026-02-17", 100, cic="0704"))

    runs = bill_all(accounts, "2026-03-01")

    assert [[(each.number, str(each.bill_date)) for each in run.invoices] for run in runs] == [
        [("WEISER-000001", "2026-03-01")],
        [("WEISER-000002", "2026-02-01"), ("WEISER-000003", "2026-03-01")],
        [],
        [("WEISER-000004", "2026-03-01")],
    ]
    assert "no originating PIU" in runs[2].reason
    assert runs[3].invoices[0].total == Decimal("5.46")


@pytest.fixture
def large_run(monkeypatch, jobs):
    """Runs the scheduled bills of five accounts in groups of three. A-2 is held, and A-5 is not automatic."""
    monkeypatch.setattr("billing.runs.tasks.MOST_SINGLE_JOBS", 4)
    monkeypatch.setattr("billing.runs.tasks.LARGEST_GROUP", 3)
    for n in range(1, 6):
        business.account(number=f"A-{n}", cic=f"070{n}", piu=None if n == 2 else 0, is_automatic=n < 5)
    places = {n: "unknown" if n == 2 else "intrastate" for n in range(1, 6)}
    import_traffic(*(traffic("2026-01-31", 100, cic=f"070{n}", place=place) for n, place in places.items()))

    def run():
        with jobs():
            started = job_start(bill_accounts, "Bill run", day="2026-02-01", automatic=True)
        return {job.title: job for job in started.children.all()}

    return run


def statuses():
    return dict(Invoice.objects.values_list("account__number", "status"))


def test_a_large_run_gives_each_job_a_group_and_reports_on_each_account(large_run):
    steps = large_run()

    assert set(steps) == {"Bill 3 accounts from A-1", "Bill 1 account from A-4", "Bill 1 account from A-5"}
    first, held, third = steps["Bill 3 accounts from A-1"].message.splitlines()
    assert first.startswith("A-1: ")
    assert "WEISER-000001" in first
    assert held.startswith("A-2: Held.")
    assert "no originating PIU" in held
    assert third.startswith("A-3: ")
    assert "WEISER-000002" in third
    assert statuses() == {"A-1": "issued", "A-3": "issued", "A-4": "issued", "A-5": "draft"}


def test_a_group_leaves_a_flagged_bill_for_review(large_run):
    import_traffic(traffic("2026-01-20", 100, cic="0999"))  # suspended, so it may be missing from any bill
    steps = large_run()

    assert "A-4: Left for review." in steps["Bill 1 account from A-4"].message
    assert set(statuses().values()) == {"draft"}


@pytest.mark.parametrize("fault", [Refusal, ZeroDivisionError])
def test_one_accounts_fault_does_not_keep_back_the_rest_of_its_group(large_run, monkeypatch, fault):
    def fails_on_the_first(*, owed, mailed):
        if any(each.account.number == "A-1" for each in owed):
            raise fault("It cannot be priced.")
        return drafts_make(owed=owed, mailed=mailed)

    monkeypatch.setattr("billing.runs.services.billing.drafts_make", fails_on_the_first)
    steps = large_run()

    assert [title for title, job in steps.items() if job.state == Job.State.FAILED] == ["Bill A-1"]
    assert "It cannot be priced." in steps["Bill A-1"].message
    assert statuses() == {"A-3": "issued", "A-4": "issued", "A-5": "draft"}
