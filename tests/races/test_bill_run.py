"""A bill run meets someone who is writing to the ledgers of its accounts."""

import time
from concurrent.futures import ThreadPoolExecutor
from threading import Event

from django.db import connection, transaction

from billing.runs.services import accounts_bill
from tests.support import business
from tests.support.business import day
from tests.support.receivables import pay


def test_a_run_waits_for_payments_that_lock_its_accounts_in_another_order(account):
    """The second account's bill shows its payment, and neither side is ended for a deadlock."""
    second = business.account(number="A-200", cic="0702")
    third = business.account(number="A-300", cic="0703")
    has_locked = Event()

    def load_payments():
        try:
            with transaction.atomic():
                pay(second, "2026-01-20", 40)
                has_locked.set()
                time.sleep(1)  # The run begins meanwhile.
                pay(account, "2026-01-20", 10)
        finally:
            has_locked.set()
            connection.close()

    with ThreadPoolExecutor(1) as clerk:
        loading = clerk.submit(load_payments)
        has_locked.wait()
        runs = dict(accounts_bill(accounts=[account, second, third], day=day("2026-02-01"), issue=True))
        loading.result()

    invoices = [invoice for run in runs.values() for invoice in run.invoices]
    assert [invoice.number for invoice in invoices] == ["WEISER-000001", "WEISER-000002", "WEISER-000003"]
    assert runs[second].invoices[0].amount_due == -40
