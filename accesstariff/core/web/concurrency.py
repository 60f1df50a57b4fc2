"""Two users who send forms at the same moment."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext

from django.db import IntegrityError
from django.http import HttpResponseBase

from accesstariff.core.db.writes import WriteWatch, records_locked
from accesstariff.core.users import StaffRequest


def locked_if_posted(request: StaffRequest) -> AbstractContextManager[None]:
    return records_locked() if request.method == "POST" else nullcontext()


def retried_on_conflict(request: StaffRequest, answer: Callable[[], HttpResponseBase]) -> HttpResponseBase:
    """Someone may take a unique value between a page's check and its write. A second try sees them."""
    with WriteWatch() as watch:
        try:
            return answer()
        except IntegrityError:
            if watch.has_written:
                raise
    for _, uploads in request.FILES.lists():
        for upload in uploads:
            upload.seek(0)
    return answer()
