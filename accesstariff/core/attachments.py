"""Files kept with a record. Whoever may see the record may download them."""

from hashlib import sha256
from typing import Any

from django import forms
from django.contrib.contenttypes.models import ContentType
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import Model, QuerySet
from django.http import FileResponse, HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect

from accesstariff.core.errors import Refusal
from accesstariff.core.files import write_whole
from accesstariff.core.forms import FilesField
from accesstariff.core.models import Attachment
from accesstariff.core.screens import Screen, page

MAX_MEGABYTES = 25


def attachments_of(record: Model) -> QuerySet[Attachment]:
    return Attachment.objects.filter(owner_type=ContentType.objects.get_for_model(record), owner_id=record.pk)


def attachment_add(
    *, record: Model, name: str, content: bytes, user: Any = None, megabytes: int | None = None
) -> Attachment:
    megabytes = megabytes or MAX_MEGABYTES
    if len(content) > megabytes * 2**20:
        raise Refusal(f"{name}: A file may have {megabytes} MB at most.")
    attachment = Attachment(owner=record, name=name[-255:], digest=sha256(content).hexdigest(), added_by=user)
    write_whole(attachment.path, content)
    attachment.save()
    return attachment


@transaction.atomic
def uploads_attach(*, record: Model, uploads: list[Any], user: Any = None) -> None:
    """Keep what a `FilesField` received."""
    for upload in uploads:
        # One byte past the limit is enough to refuse it.
        content = upload.read(MAX_MEGABYTES * 2**20 + 1)
        attachment_add(record=record, name=upload.name, content=content, user=user)


class FilesForm(forms.Form):
    uploads = FilesField(label="Add files")


class WithAttachments(Screen):
    """Gives each record a Files page. A page of the screen's own may include `core/attachments.html`."""

    @page("<int:pk>/files/", button="Files")
    def files(self, request: HttpRequest, record: Model) -> HttpResponseBase:
        may_add = self.may(request, "core.add_attachment")

        def act(form: Any) -> HttpResponseBase:
            if not may_add:
                raise PermissionDenied
            uploads_attach(record=record, uploads=form.cleaned_data["uploads"], user=request.user)
            return redirect(request.path)

        return self.form_page(
            request,
            FilesForm,
            act,
            title=f"Files of {record}",
            submit="Attach",
            template="core/files.html",
            record=record,
            attachments=attachments_of(record),
            may_add=may_add,
        )

    @page("<int:pk>/files/<int:number>/")
    def file(self, request: HttpRequest, record: Model, number: int) -> HttpResponseBase:
        attachment = get_object_or_404(attachments_of(record), pk=number)
        if not attachment.path.exists():
            raise Refusal(f"{attachment} is missing from the home folder.")
        return FileResponse(attachment.path.open("rb"), as_attachment=True, filename=attachment.name)
