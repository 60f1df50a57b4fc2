from datetime import date
from decimal import Decimal

from accesstariff.core.values.periods import quarter
from carriers.accounts.models import Account
from carriers.jurisdiction.models import FactorReport
from carriers.jurisdiction.selectors.standings import STATUSES, standings
from carriers.jurisdiction.selectors.statuses import AccountStatus, quarter_statuses
from tests.support import business

REPORTS = [
    None,
    {"received_date": date(2026, 1, 5)},
    {"received_date": date(2026, 1, 5), "applies_to": "toll-free"},
    {"received_date": date(2026, 2, 5), "source": "designated"},
    {"received_date": date(2026, 4, 5)},
    {"received_date": date(2026, 4, 5), "kind": "pvu", "state": "pending"},
    {"received_date": date(2026, 4, 5), "state": "rejected"},
    {"received_date": date(2026, 5, 5), "quarter_date": date(2026, 4, 1)},
    {"received_date": date(2026, 7, 5)},
    {"received_date": date(2026, 7, 5), "quarter_date": date(2026, 2, 1)},
]


def test_the_statuses_agree_with_each_accounts_standing(db):
    for code in ("ctc", "sprint", "united"):
        for at, (piu, report) in enumerate((piu, report) for piu in (None, 20) for report in REPORTS):
            account = business.account(code, f"{code}-{at}", piu=piu)
            if report:
                FactorReport.objects.create(account=account, percent=Decimal(30), **report)
    business.account(number="closed", end_date=date(2026, 3, 31))
    business.account(number="later", start="2026-05-01")

    covered, seen = quarter(date(2026, 1, 1)), set()
    for today in (date(2026, 4, 2), date(2026, 4, 10), date(2026, 5, 20), date(2026, 8, 1)):
        statuses = quarter_statuses(Account.objects.all(), covered, today)
        whole = standings(Account.objects.all(), covered, today)
        assert sorted(statuses) == sorted(
            AccountStatus(each.account.pk, each.status, each.request.due_date, each.owes_letter)
            for each in whole
        )
        seen |= {line.status for line in statuses}
    assert seen == set(STATUSES)
