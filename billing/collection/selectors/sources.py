from collections.abc import Iterator
from datetime import datetime, timedelta

from django.db.models import Q, QuerySet

from accesstariff.core.models import Job
from billing.collection.models import RemoteFile, Source
from billing.usage.services.inbox import SETTLED_AFTER


def sources_due(now: datetime) -> Iterator[Source]:
    """Those whose time has come. One with a file that may have finished gets another look sooner."""
    for source in Source.objects.filter(is_active=True).select_related("look"):
        if not hasattr(source, "look"):
            yield source
            continue
        since = now - source.look.looked_at
        # A file that a switch writes all day would otherwise bring a look each minute.
        is_ready = source.files.filter(
            state=RemoteFile.State.WAITING, is_growing=False, seen_at__lte=now - SETTLED_AFTER
        ).exists()
        if since >= timedelta(minutes=source.minutes) or (is_ready and not source.look.error):
            yield source


def troubled_files() -> QuerySet[RemoteFile]:
    """Those that could not be fetched, or whose import was refused."""
    is_refused = Q(state=RemoteFile.State.FETCHED, job__state=Job.State.FAILED)
    return RemoteFile.objects.filter(Q(state=RemoteFile.State.FAILED) | is_refused, is_ignored=False)
