"""Stretches of days, months and quarters."""

from calendar import monthrange
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise

DAY = timedelta(days=1)


@dataclass(frozen=True, order=True)
class Period:
    """The days from `start` up to, but not including, `end`."""

    start: date
    end: date

    def __contains__(self, day: date) -> bool:
        return self.start <= day < self.end

    def __str__(self) -> str:
        return f"{self.start} to {self.last}"

    @property
    def last(self) -> date:
        return self.end - DAY

    @property
    def days(self) -> int:
        return (self.end - self.start).days

    @property
    def dates(self) -> list[date]:
        return [self.start + count * DAY for count in range(self.days)]

    def within(self, other: "Period") -> "Period":
        """The days that both have, which may be none."""
        start = max(self.start, other.start)
        return Period(start, max(start, min(self.end, other.end)))

    def days_in(self, other: "Period") -> int:
        return self.within(other).days

    def months(self) -> list["Period"]:
        """Its part of each calendar month."""
        return self.cut(add_months(self.start, ahead, 1) for ahead in range(self.days // 28 + 2))

    def cut(self, dates: Iterable[date]) -> list["Period"]:
        """Its parts, if a new one begins on each of these dates."""
        inside = {day for day in dates if day in self}
        return [Period(*pair) for pair in pairwise(sorted({self.start, *inside, self.end}))]


def add_months(origin: date, months: int, day: int | None = None) -> date:
    """The same day number, or `day`, some months on. A shorter month gives its last day."""
    year, month = divmod(origin.year * 12 + origin.month - 1 + months, 12)
    return date(year, month + 1, min(day or origin.day, monthrange(year, month + 1)[1]))


def next_monthly(after: date, day: int) -> date:
    """The first date after `after` that falls on this day of the month."""
    this_month = add_months(after, 0, day)
    return this_month if this_month > after else add_months(after, 1, day)


def quarter(day: date, offset: int = 0) -> Period:
    """The calendar quarter that holds `day`, or one `offset` quarters away."""
    start = add_months(day, 3 * offset - (day.month - 1) % 3, 1)
    return Period(start, add_months(start, 3))
