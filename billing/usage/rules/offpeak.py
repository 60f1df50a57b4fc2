"""One day's off-peak hours, in milliseconds elapsed since its local midnight."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from functools import lru_cache
from zoneinfo import ZoneInfo

from accesstariff.core.values.calendars import SATURDAY, SUNDAY
from accesstariff.core.values.periods import DAY
from carriers.tariffs.rules.terms.usage import OffPeakTerms

LONGEST_CALL = timedelta(days=7)
MS = timedelta(milliseconds=1)
NEVER = 2**31 - 1


@dataclass(frozen=True)
class Hours:
    spans: tuple[tuple[int, int], ...] = ()  # as far ahead as a call that starts on the day can last
    # On a day when daylight saving begins or ends, the clock is `ahead_by` of elapsed time from `change_at`.
    change_at: int = NEVER
    ahead_by: int = 0


@lru_cache(maxsize=4096)
def off_peak_hours(terms: OffPeakTerms | None, zone_name: str, day: date) -> Hours:
    if terms is None:
        return Hours()
    zone = ZoneInfo(zone_name)
    midnight = datetime.combine(day, time(), zone)

    def elapsed(clock: datetime) -> int:
        return (clock.replace(tzinfo=zone).astimezone(UTC) - midnight.astimezone(UTC)) // MS

    spans: list[tuple[int, int]] = []
    for ahead in range(LONGEST_CALL.days + 2):
        for start, end in _on_the_clock(terms, day + ahead * DAY):
            begins = elapsed(start)
            if spans and spans[-1][1] == begins:  # It runs on from the span before.
                begins, _ = spans.pop()
            spans.append((begins, elapsed(end)))
    for quarter in (timedelta(minutes=15 * count) for count in range(96)):
        if ahead_by := quarter // MS - elapsed(midnight + quarter):
            return Hours(tuple(spans), quarter // MS, ahead_by)
    return Hours(tuple(spans))


def _on_the_clock(terms: OffPeakTerms, day: date) -> Iterator[tuple[datetime, datetime]]:
    midnight, begins, ends = (datetime.combine(day, at) for at in (time(), terms.begins, terms.ends))
    weekend = {SATURDAY: terms.saturday, SUNDAY: terms.sunday}
    if weekend.get(day.weekday()) or terms.calendar.is_holiday(day):
        yield midnight, midnight + DAY
    elif begins <= ends:
        yield begins, ends
    else:
        yield midnight, ends
        yield begins, midnight + DAY
