"""A tariff's procedure as steps with time limits: the ladder after a missed report, or an audit."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Literal

from accesstariff.core.values.errors import Refusal


@dataclass(frozen=True)
class Step:
    name: str
    title: str
    after: str  # the step that must come first
    days: int | None = None  # its time limit, counted from that step
    # "due": it should happen within those days. "window": it may happen only within them.
    # "wait": it may happen only after them.
    clock: Literal["due", "window", "wait"] = "due"
    awaits: str = ""  # what is waited for while the step is open, for the home page
    until: tuple[str, ...] = ()  # it is no longer offered once one of these steps is taken
    has_letter: bool = False
    asks_percent: bool = False


@dataclass(frozen=True)
class Procedure:
    steps: Sequence[Step]
    dates: Mapping[str, date]  # by name: the steps taken, and the event that starts the procedure
    is_over: bool = False

    def step(self, name: str) -> Step:
        """The open step with that name. Refuses any other."""
        for step in self.open:
            if step.name == name:
                return step
        raise Refusal("That step has been taken already, or is not open.")

    @property
    def open(self) -> list[Step]:
        """The steps that can be taken next."""
        if self.is_over:
            return []
        return [step for step in self.steps if self._is_open(step)]

    def _is_open(self, step: Step) -> bool:
        if step.after not in self.dates or step.name in self.dates:
            return False
        return not any(name in self.dates for name in step.until)

    @property
    def awaited(self) -> Step | None:
        """The latest open step that someone is waiting for."""
        return next((step for step in reversed(self.open) if step.awaits), None)

    def has_letter(self, name: str) -> bool:
        return any(step.has_letter for step in self.steps if step.name == name)

    def last_day(self, step: Step) -> date | None:
        """The last day of the step's time limit."""
        return None if step.days is None else self.dates[step.after] + timedelta(step.days)

    def check(self, name: str, day: date, today: date) -> None:
        """Refuse to take the step on `day`, unless it is open and the tariff allows that day."""
        step = self.step(name)
        last_day = self.last_day(step)
        if day > today:
            raise Refusal(f"{day} is still to come. Record a step once it has happened.")
        if day < self.dates[step.after]:
            raise Refusal(f"{day} is before the step that it follows, on {self.dates[step.after]}.")
        if last_day and step.clock == "wait" and day <= last_day:
            raise Refusal(f"The tariff allows {step.days} days first, through {last_day}.")
        if last_day and step.clock == "window" and day > last_day:
            raise Refusal(f"The tariff allowed {step.days} days for this, through {last_day}.")

    def check_again(self, names: Sequence[str], today: date) -> None:
        """After a date is corrected, check these steps again as if each were being taken, in this order."""
        titles = {step.name: step.title for step in self.steps}
        for index, name in enumerate(names):
            earlier = {each: day for each, day in self.dates.items() if each not in names[index:]}
            try:
                Procedure(self.steps, earlier).check(name, self.dates[name], today)
            except Refusal as refusal:
                raise Refusal(f"“{titles.get(name, name)}”, {self.dates[name]}: {refusal}") from None
