"""Receiving files: names that fit on a disk, one copy of a large file, and clear words for too many."""

from contextlib import suppress
from datetime import timedelta
from pathlib import Path
from time import time
from typing import Any

from django.conf import settings
from django.core.exceptions import RequestDataTooBig, TooManyFieldsSent, TooManyFilesSent
from django.core.files import uploadhandler
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string

from accesstariff.core.files import short_name
from accesstariff.core.web.addresses import is_for_api

ABANDONED_AFTER = timedelta(days=1)


class MemoryHandler(uploadhandler.MemoryFileUploadHandler):
    def new_file(self, field_name: str, file_name: str, *args: Any, **kwargs: Any) -> None:
        super().new_file(field_name, short_name(file_name), *args, **kwargs)


class DiskHandler(uploadhandler.TemporaryFileUploadHandler):
    """It writes into the home folder, from where `upload_save` need only rename the file."""

    def new_file(self, field_name: str, file_name: str, *args: Any, **kwargs: Any) -> None:
        for left in Path(settings.FILE_UPLOAD_TEMP_DIR).iterdir():  # by a server that was killed
            with suppress(FileNotFoundError):
                if time() - left.stat().st_mtime > ABANDONED_AFTER.total_seconds():
                    left.unlink()
        super().new_file(field_name, short_name(file_name), *args, **kwargs)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    """The site's `handler400`."""
    is_portal = request.path.startswith("/portal/")
    match exception:
        case TooManyFilesSent() if is_portal:
            cause = "You chose too many files. The form says how many it takes."
        case TooManyFilesSent():
            most = settings.DATA_UPLOAD_MAX_NUMBER_FILES
            cause = f"You chose more than {most} files. Send {most} at a time, or put them in a ZIP file."
        case TooManyFieldsSent() | RequestDataTooBig():
            cause = "The form holds too much. Send it in parts, or put a long table in a file."
        case _:
            cause = "The request is malformed, or was sent to an address that this site does not have."
    if is_for_api(request):
        return JsonResponse({"detail": cause}, status=400)
    return HttpResponse(
        render_to_string("400.html", {"cause": cause, "home": "/portal/" if is_portal else "/"}), status=400
    )
