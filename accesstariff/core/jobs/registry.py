"""What a task is, and which tasks are on the schedule."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from accesstariff.core.moves import path_released


@dataclass(frozen=True)
class Outcome:
    message: str
    link: str = ""


Task = Callable[..., Outcome]
T = TypeVar("T", bound=Task)

daily_tasks: dict[Task, str] = {}
watchers: list[Callable[[], None]] = []


def daily(title: str) -> Callable[[T], T]:
    """Put a task in an app's `tasks.py` on the schedule. It gets `day`, and does all that is owed by then."""

    def register(task: T) -> T:
        daily_tasks[task] = title
        return task

    return register


def each_minute(watcher: Callable[[], None]) -> Callable[[], None]:
    """Call a function in an app's `tasks.py` at each tick of the schedule. It may only start jobs."""
    watchers.append(watcher)
    return watcher


def task_name(task: Task) -> str:
    """The name that its jobs are stored under. It stays the same wherever the function moves."""
    return path_released(f"{task.__module__}.{task.__name__}")
