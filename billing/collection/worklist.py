from collections.abc import Iterator
from datetime import date

from django.db.models import Count

from accesstariff.core.db.records import visible
from accesstariff.core.links import link
from accesstariff.core.values.words import counted
from accesstariff.core.web.worklist import Item
from billing.collection.models import Look
from billing.collection.selectors.offices import overdue_offices
from billing.collection.selectors.sources import troubled_files
from carriers.directory.models import User

OFFICES_NAMED = 5


def items(user: User, today: date) -> Iterator[Item]:
    failed = Look.objects.filter(source__is_active=True).exclude(error="").select_related("source")
    for look in visible(failed, user):
        where = look.source.get_absolute_url()
        yield Item(
            f"Fetching from {look.source} failed", where, "collection.view_source", look.error, urgent=True
        )
    by_source = visible(troubled_files(), user).values_list("source", "source__name").order_by("source__name")
    for pk, name, count in by_source.annotate(Count("pk")):
        title = f"{counted(count, 'file')} from {name} not imported"
        yield Item(title, link("collection_source_change", pk), "collection.view_source", urgent=True)
    yield from _offices(user, today)


def _offices(user: User, today: date) -> Iterator[Item]:
    overdue = overdue_offices(today, user)
    for office, last, due in overdue[:OFFICES_NAMED]:
        detail = f"Its last file, {last.name}, came on {last.days[-1]}." if last else "It has never sent one."
        title = f"A file of calls from {office} is overdue"
        yield Item(title, office.get_absolute_url(), "usage.view_callfile", detail, due=due, urgent=True)
    if others := len(overdue[OFFICES_NAMED:]):
        title = f"Files of calls are overdue from {counted(others, 'more office')}"
        yield Item(title, link("directory_office_changelist"), "usage.view_callfile", urgent=True)
