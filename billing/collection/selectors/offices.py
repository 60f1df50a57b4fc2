"""Each office's last file of calls, and whether the next is overdue."""

from collections import defaultdict
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from django.db.models import Max
from django.utils import timezone

from accesstariff.core.db.records import visible
from billing.collection.rules.rhythm import next_due
from billing.usage.models import Batch, CallFile, DailyTotal, SetAside
from carriers.directory.models import Office, User


class LastFile(NamedTuple):
    file_id: int
    name: str
    last_call: date | None
    days: list[date]  # on which the office's files came, in order


class Overdue(NamedTuple):
    office: Office
    last: LastFile | None
    due: date | None  # None if files are expected, and none has ever come


def last_files() -> dict[int, LastFile]:
    """By office. A file that was backed out, or that only repeated old calls, does not count."""
    return _as_of(Batch.objects.values_list("folder", flat=True).last())


def due_date(office: Office, last: LastFile | None) -> date | None:
    return next_due(last.days if last else [], office.days_between_files)


def overdue_offices(today: date, user: User | None = None) -> list[Overdue]:
    files = last_files()
    found = []
    for office in visible(Office.objects.all(), user):
        last = files.get(office.pk)
        due = due_date(office, last)
        if due < today if due else office.days_between_files:
            found.append(Overdue(office, last, due))
    return found


@lru_cache(maxsize=1)
def _as_of(latest_batch: str | None) -> dict[int, LastFile]:
    """This reads every daily total. Any change to the calls makes a batch, so the answer keeps until then."""
    standing = CallFile.objects.filter(backed_out_at=None).values_list("pk", "name", "imported_at")
    files = {pk: (name, timezone.localdate(moment)) for pk, name, moment in standing}
    file_of = dict(Batch.objects.values_list("pk", "file"))
    new_rows = SetAside.objects.exclude(office=None).exclude(
        outcome__in=(SetAside.Outcome.DUPLICATE, SetAside.Outcome.REPEATED)
    )
    last_calls: dict[int, dict[int, list[date]]] = defaultdict(lambda: defaultdict(list))
    for rows in (DailyTotal.objects.all(), new_rows):
        for office, batch, day in rows.values_list("office", "batch").order_by().annotate(Max("day")):
            if file_of.get(batch) in files:
                last_calls[office][file_of[batch]] += filter(None, [day])
    found = {}
    for office, by_file in last_calls.items():
        last = max(by_file)
        days = sorted({files[pk][1] for pk in by_file})
        found[office] = LastFile(last, files[last][0], max(by_file[last], default=None), days)
    return found
