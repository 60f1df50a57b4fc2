"""Holidays and business days. Each tariff names its own holidays."""

from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache
from typing import Literal

from accesstariff.core.values.periods import DAY

Holiday = Literal[
    "New Year",
    "Martin Luther King",
    "Washington",
    "Memorial",
    "Juneteenth",
    "Independence",
    "Labor",
    "Columbus",
    "Second Tuesday in November",
    "Veterans",
    "Thanksgiving",
    "Christmas Day",
]

MONDAY = 0
TUESDAY = 1
SATURDAY = 5
SUNDAY = 6


@dataclass(frozen=True)
class Calendar:
    holidays: tuple[Holiday, ...] = ()
    observed: bool = True  # a weekend holiday is also kept on the nearest weekday

    def is_holiday(self, day: date) -> bool:
        return any(day in _dates(name, day.year, self.observed) for name in self.holidays)

    def is_business_day(self, day: date) -> bool:
        return day.weekday() < SATURDAY and not self.is_holiday(day)

    def add_business_days(self, day: date, count: int) -> date:
        """Count business days from the day after `day`; a negative count goes back."""
        step = DAY if count > 0 else -DAY
        for _ in range(abs(count)):
            day = self.business_day_from(day + step, step)
        return day

    def business_day_from(self, day: date, step: timedelta) -> date:
        """`day` if it is a business day, or else the nearest one in the direction of `step`."""
        while not self.is_business_day(day):
            day += step
        return day


@cache
def _dates(name: Holiday, year: int, observed: bool) -> frozenset[date]:
    if name == "Second Tuesday in November":
        eighth = date(year, 11, 8)
        return frozenset({eighth + timedelta((TUESDAY - eighth.weekday()) % 7)})
    # Slow to import, and most commands never ask.
    from holidays import country_holidays

    holidays = country_holidays("US", years=year, observed=observed, language="en_US")
    # By its beginning, because Juneteenth's full name has "Independence" in it.
    return frozenset(holidays.get_named(name, lookup="startswith"))
