from datetime import date

import pytest

from accesstariff.core.values.periods import Period
from billing.usage import selectors
from billing.usage.rules.totals import Counts, Seconds
from tests.support import business
from tests.support.calls import imported

JANUARY, FEBRUARY = Period(date(2026, 1, 1), date(2026, 2, 1)), Period(date(2026, 2, 1), date(2026, 3, 1))
BOTH = Period(JANUARY.start, FEBRUARY.end)


@pytest.fixture
def account(db):
    business.office()
    return business.account()


def test_measured_usage_is_by_direction_and_month(account):
    imported(
        {"seconds": "10"},
        {"seconds": "20", "called": "2125550100", "route": "tandem"},
        {"seconds": "40", "called": "8005550100"},
        {"seconds": "80", "direction": "T", "calling": "anonymous"},
        {"seconds": "5", "start": "2026-02-01 00:00:00"},
    )
    january, february, terminating = selectors.measured_usage([account], BOTH)
    assert (january.calls, january.seconds, january.toll_free_seconds) == (3, Seconds(10, 20, 40), 40)
    assert (february.month, february.seconds) == (FEBRUARY.start, Seconds(5, 0, 0))
    assert (terminating.calls_without_number, terminating.seconds_without_number) == (1, 80)


def test_silent_days_begin_after_an_offices_first_call(account):
    imported(*({"start": f"2026-01-{day} 10:00:00"} for day in (27, 28, 30)))
    silent = selectors.silent_days(account.carrier, JANUARY)
    assert silent == {business.office(): [date(2026, 1, 29), date(2026, 1, 31)]}


def test_suspense_and_counts_by_account_carrier_and_month(account):
    imported(
        {}, {}, {"seconds": "n/a"}, {"office": "NOWHERE"}, {"cic": "0999", "start": "2026-02-02 10:00:00"}
    )
    assert selectors.suspended(account=account).count() == 1
    assert selectors.suspended(carrier=account.carrier, period=JANUARY).count() == 2
    assert not selectors.suspended(carrier=business.carrier("OTHER"))
    assert selectors.monthly_counts(BOTH) == {JANUARY.start: Counts(1, 1, 2), FEBRUARY.start: Counts(0, 0, 1)}
    stranger = business.staff("analyst", carriers=[business.carrier("OTHER")])
    assert selectors.monthly_counts(BOTH, user=stranger) == {}
