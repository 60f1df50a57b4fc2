"""Two people enter the same report at the same moment."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from decimal import Decimal
from threading import Barrier, BrokenBarrierError

import pytest
from django.db import connection

from accesstariff.core.values.errors import Refusal
from carriers.jurisdiction.models import FactorReport
from carriers.jurisdiction.services import reports
from tests.support.business import account, day


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize(("is_guarded", "on_file"), [(False, 2), (True, 1)])
def test_only_the_lock_keeps_a_key_to_one_report(monkeypatch, is_guarded, on_file):
    made = account()
    both_checked = Barrier(2)
    check = reports.check_key_is_free

    def check_and_wait(report):
        check(report)
        with suppress(BrokenBarrierError):  # under the lock, the other never gets this far
            both_checked.wait(timeout=0.5 if is_guarded else 60)

    monkeypatch.setattr(reports, "check_key_is_free", check_and_wait)
    add = reports.report_add
    if not is_guarded:
        monkeypatch.setattr(reports, "account_lock", lambda _: None)
        add = add.__wrapped__  # on SQLite, the transaction is the lock

    def enter(percent):
        with suppress(Refusal):
            add(report=FactorReport(account=made, percent=Decimal(percent), received_date=day("2026-01-05")))
        connection.close()

    with ThreadPoolExecutor(2) as people:
        list(people.map(enter, [40, 41]))
    assert FactorReport.objects.count() == on_file
