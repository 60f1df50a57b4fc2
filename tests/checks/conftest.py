from datetime import date

import pytest

from billing.runs.services import account_bill
from tests.support import business
from tests.support.calls import imported


@pytest.fixture
def account(db):
    """Two issued `ctc` bills, each with 100 originating peak minutes and a $36.47 channel termination."""
    business.office()
    account = business.account()
    account.services.create(
        circuit="VG-1", rate_code="ct-voice-2w-monthly", quantity=1, start_date=date(2025, 6, 1)
    )
    imported(
        {"start": "2026-01-14 10:00:00", "seconds": 6000}, {"start": "2026-02-11 10:00:00", "seconds": 6000}
    )
    account_bill(account=account, day=date(2026, 3, 1), issue=True)
    account.refresh_from_db()
    return account
