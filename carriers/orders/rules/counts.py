"""Quantities that are loaded each month."""

from collections.abc import Sequence
from dataclasses import replace

from accesstariff.core.values import wanted
from accesstariff.core.values.periods import Period
from carriers.orders.rules.one_time import Gap, OneTime


def period_counts(counts: Sequence[OneTime], period: Period, account_id: int) -> list[OneTime]:
    """The period's counts. A rate whose last count was not 0, and that has none now, carries a gap.

    `counts` come oldest first.
    """
    latest = {count.rate_code: count for count in counts if count.day < period.end}
    items = []
    for code, count in latest.items():
        if not count.quantity:
            continue
        if count.day not in period:
            reason = f"There is no count of {code} for {period}. Load it, or enter 0 if there are none."
            count = replace(count, gap=Gap(reason, wanted.MonthlyCount(account_id, code, period.start)))
        items.append(count)
    return items
