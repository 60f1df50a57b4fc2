"""Playing a year of the demo business through the real import and bill run."""

import csv
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from datetime import date
from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules
from random import Random
from typing import Any

from accesstariff.core.tables.loading import tables_load
from accesstariff.core.values.periods import Period, add_months
from accesstariff.demo import business, calls, stories
from billing.runs.services import account_bill
from billing.usage.services import usage_import
from carriers.accounts.models import Account
from carriers.directory.models import User
from carriers.tariffs.starters import starter_codes, starter_install

LATE_CALLS = 40


@dataclass
class Demo:
    """What a story may use. The accounts are those of `business.ACCOUNTS`."""

    today: date
    user: User
    folder: Path  # for files to load; it does not outlast the demo's making
    random: Random = field(default_factory=lambda: Random(1))

    def account(self, number: str) -> Account:
        return Account.objects.get(number=number)

    def write(self, name: str, rows: Iterable[Iterable[Any]]) -> Path:
        path = self.folder / f"{name}.csv"
        with path.open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(rows)
        return path


def play(demo: Demo, report: Callable[[str], None]) -> None:
    for code in starter_codes():
        starter_install(code=code, user=demo.user)
    tables_load([demo.write(name, rows) for name, rows in business.tables(demo.today).items()])
    _tell("begin", demo)
    since = date.min
    late: list[list[Any]] = []
    for months_ago in range(11, -1, -1):
        day = add_months(demo.today, -months_ago)
        report(f"Billing {day:%B %Y}")
        late = _import_calls(demo, Period(since, day), late)
        _tell("month", demo, day)
        for account in Account.objects.all():
            account_bill(account=account, day=day, issue=months_ago > 0, user=demo.user)
        since = day
    _tell("end", demo)


def _import_calls(demo: Demo, days: Period, late: list[list[Any]]) -> list[list[Any]]:
    """Import the calls of these days with last month's late ones, and return the few that will be late."""
    rows = [
        row
        for account in Account.objects.filter(start_date__lt=days.end)
        for row in calls.calls(account, Period(max(days.start, account.start_date), days.end), demo.random)
    ]
    demo.random.shuffle(rows)
    held_back = LATE_CALLS if (demo.today.month - days.end.month) % 4 == 1 else 0
    if days.end == demo.today:
        for row in rows[-3:]:
            row[calls.HEADER.index("cic")] = "0999"
    path = demo.write(f"calls-{days.end}", [calls.HEADER, *late, *rows[held_back:]])
    usage_import(path=path, user=demo.user)
    return rows[:held_back]


def _tell(moment: str, *arguments: Any) -> None:
    for module in iter_modules(stories.__path__):
        if story := getattr(import_module(f"{stories.__name__}.{module.name}"), moment, None):
            story(*arguments)
