from collections.abc import Iterator
from datetime import date

from django.db.models import QuerySet

from accesstariff.core.values.periods import DAY, Period
from carriers.accounts.models import Account


def unbilled_periods(account: Account, day: date) -> Iterator[Period]:
    """The periods with no issued bill whose bill date has come by `day`, oldest first.

    A closed account may still owe for late calls or late payment, so its latest period is among them.
    """
    first_day = account.billed_through + DAY if account.billed_through else account.start_date
    period = account.period_from(first_day)
    while period.end <= day:
        following = account.period_from(period.end)
        is_latest = following.end > day
        if is_latest or not is_after_closing(account, period):
            yield period
        period = following


def is_after_closing(account: Account, period: Period) -> bool:
    """Whether the period begins after the account's last day."""
    return account.end_date is not None and period.start > account.end_date


def accounts_due(accounts: QuerySet[Account], day: date) -> list[Account]:
    """Those that are owed a bill by `day`."""
    return [
        account for account in accounts.prefetch_related("changes") if any(unbilled_periods(account, day))
    ]
