"""A browser cannot send a file again from a page that asks first, so the files wait here for the answer."""

import re
import shutil
from datetime import timedelta
from pathlib import Path
from secrets import token_hex

from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from accesstariff.core.files import home_path
from accesstariff.core.users import StaffRequest

KEPT_UPLOADS = "kept_uploads"  # the hidden field that names them
KEPT_FOR = timedelta(days=1)


def uploads_keep(request: StaffRequest) -> str:
    """Keep the request's files, and return the name under which its user can have them back."""
    token = token_hex(16)
    folder = _folder(request, token)
    _remove_old(folder.parent)
    # Each file has a folder of its own, whose name holds the file's position and its form field.
    for field, uploads in request.FILES.lists():
        for position, upload in enumerate(uploads):
            path = folder / f"{position:04}-{field.encode().hex()}" / str(upload.name)
            path.parent.mkdir(parents=True)
            with path.open("wb") as file:
                file.writelines(upload.chunks())
    return token


def uploads_restore(request: StaffRequest) -> None:
    """Put the files that the form names back into the request. If they are gone, the form asks for them."""
    token = request.POST.get(KEPT_UPLOADS, "")
    if not re.fullmatch(r"[0-9a-f]{32}", token):
        return
    for path in sorted(_folder(request, token).glob("*/*")):
        field = bytes.fromhex(path.parent.name.partition("-")[2]).decode()
        request.FILES.appendlist(field, SimpleUploadedFile(path.name, path.read_bytes()))


def _folder(request: StaffRequest, token: str) -> Path:
    return home_path("previews", f"{request.user.pk}-{token}")


def _remove_old(parent: Path) -> None:
    oldest = (timezone.now() - KEPT_FOR).timestamp()
    for folder in parent.iterdir():
        if folder.stat().st_mtime < oldest:
            shutil.rmtree(folder, ignore_errors=True)
