from collections.abc import Iterator
from datetime import date
from typing import Any

from accesstariff.core.links import link
from accesstariff.core.worklist import Item, counted
from billing.usage.ownership import held_over_calls
from billing.usage.selectors import minutes, suspended
from billing.usage.suspense import by_cause


def items(user: Any, today: date) -> Iterator[Item]:
    if causes := by_cause(suspended(user=user)):
        records = sum(cause.records for cause in causes)
        time = minutes(sum(cause.milliseconds for cause in causes))
        detail = f"{time:,} minutes are not billed. {causes[0].title}{', and more' if causes[1:] else ''}."
        title = f"{counted(records, 'call record')} in suspense"
        yield Item(title, link("usage_setaside_causes"), "usage.view_setaside", detail, "Fix")
    if calls := sum(each.calls for each in held_over_calls(user)):
        title = f"{counted(calls, 'call')} with the wrong account"
        detail = "An account or a CIC was changed before the upgrade, and its calls did not follow."
        yield Item(title, link("usage_setaside_causes"), "usage.view_setaside", detail, "Review")
