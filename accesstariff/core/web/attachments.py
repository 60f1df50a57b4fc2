"""The pages of a record's files. Whoever may see the record may download them."""

from django import forms
from django.db.models import Model
from django.http import FileResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect

from accesstariff.core.models import Attachment
from accesstariff.core.output.attachments import attachments_of, uploads_attach
from accesstariff.core.users import StaffRequest
from accesstariff.core.values.errors import Refusal
from accesstariff.core.web.forms import FilesField
from accesstariff.core.web.screens import Screen, page

ADD_FILES = "core.add_attachment"


class FilesForm(forms.Form):
    uploads = FilesField(label="Add files")


class WithAttachments(Screen):
    """Gives each record a Files page. A page of the screen's own may include `core/attachments.html`."""

    @page("<int:pk>/files/", to_post=ADD_FILES, button="Files")
    def files(self, request: StaffRequest, record: Model) -> HttpResponseBase:
        def act(form: FilesForm) -> HttpResponseBase:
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
            may_add=self.may(request, ADD_FILES),
        )

    @page("<int:pk>/files/<int:number>/")
    def file(self, request: StaffRequest, record: Model, number: int) -> HttpResponseBase:
        return attachment_download(get_object_or_404(attachments_of(record), pk=number))


def attachment_download(attachment: Attachment) -> FileResponse:
    if not attachment.path.exists():
        raise Refusal(f"{attachment} is missing from the home folder.")
    return FileResponse(attachment.path.open("rb"), as_attachment=True, filename=attachment.name)
