"""When an office's next file is due."""

from collections.abc import Sequence
from datetime import date, timedelta
from itertools import pairwise

DAYS_REMEMBERED = 10  # of those on which files came
ENOUGH_DAYS = 4  # to tell a rhythm
MONTHLY = 35  # days, for an office that has shown no rhythm yet


def next_due(days: Sequence[date], stated: int | None) -> date | None:
    """The last day for the next file. `days` are those on which files came, in order.

    With no stated number of days, it is the longest recent gap and half as much again.
    """
    if stated == 0 or not days:
        return None
    if stated is None:
        gaps = [(later - earlier).days for earlier, later in pairwise(days[-DAYS_REMEMBERED:])]
        stated = (3 * max(gaps) + 1) // 2 if len(days) >= ENOUGH_DAYS else MONTHLY
    return days[-1] + timedelta(stated)
