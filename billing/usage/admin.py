from typing import Any
from uuid import uuid4

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect

from accesstariff.core.files import home_path
from accesstariff.core.forms import FilesField
from accesstariff.core.jobs import job_start
from accesstariff.core.menu import Menu
from accesstariff.core.screens import ReadOnlyScreen, page
from billing.usage.models import CallFile
from billing.usage.selectors import files_of
from billing.usage.tasks import import_upload


class UploadForm(forms.Form):
    uploads = FilesField(label="Files")


@admin.register(CallFile)
class CallFileAdmin(ReadOnlyScreen):
    list_display = ["name", "imported_at", "user"]
    search_fields = ["name"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[CallFile]:
        return files_of(request.user)

    @page("import/", "add", menu=Menu("Billing", 10, "upload", "Import calls"), button="Import calls")
    def upload(self, request: HttpRequest) -> HttpResponseBase:
        def act(form: Any) -> HttpResponseBase:
            for upload in form.cleaned_data["uploads"]:
                name = f"{uuid4().hex}/{upload.name}"
                with home_path("uploads", name).open("wb") as file:
                    file.writelines(upload.chunks())
                job = job_start(import_upload, f"Import {upload.name}", user=request.user, upload=name)
            return redirect(job)

        return self.form_page(request, UploadForm, act, title="Import calls", submit="Import")
