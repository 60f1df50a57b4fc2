"""Keeping files with a record. Services use this, so it imports no screen."""

from hashlib import sha256

from django.contrib.contenttypes.models import ContentType
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.db.models import Model, QuerySet

from accesstariff.core.files import write_whole
from accesstariff.core.models import Attachment
from accesstariff.core.users import User
from accesstariff.core.values.errors import Refusal

MAX_MEGABYTES = 25


def attachments_of(record: Model) -> QuerySet[Attachment]:
    return Attachment.objects.filter(owner_type=ContentType.objects.get_for_model(record), owner_id=record.pk)


def check_size(name: str, content: bytes, megabytes: int) -> None:
    if len(content) > megabytes * 2**20:
        raise Refusal(f"{name}: A file may have {megabytes} MB at most.")


def attachment_add(
    *, record: Model, name: str, content: bytes, user: User | None = None, megabytes: int | None = None
) -> Attachment:
    """Keep a file with a record. Refuses one that is too large."""
    check_size(name, content, megabytes or MAX_MEGABYTES)
    attachment = Attachment(owner=record, name=name[-255:], digest=sha256(content).hexdigest(), added_by=user)
    write_whole(attachment.path, content)
    attachment.save()
    return attachment


@transaction.atomic
def uploads_attach(*, record: Model, uploads: list[UploadedFile], user: User | None = None) -> None:
    """Keep what a `FilesField` received."""
    for upload in uploads:
        # One byte past the limit is enough to refuse it.
        content = upload.read(MAX_MEGABYTES * 2**20 + 1)
        attachment_add(record=record, name=str(upload.name), content=content, user=user)
