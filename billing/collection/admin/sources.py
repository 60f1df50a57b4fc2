from typing import Any

from django.contrib import admin, messages
from django.http import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone
from django.utils.decorators import method_decorator
from django.views.decorators.debug import sensitive_post_parameters

from accesstariff.core.users import StaffRequest
from accesstariff.core.web.menu import Menu
from accesstariff.core.web.screens import TrackedScreen, page
from billing.collection.forms import SourceForm
from billing.collection.models import Source
from billing.collection.selectors.sources import troubled_files
from billing.collection.services.files import file_fetch_again, file_ignore
from billing.collection.services.secrets import secret_set
from billing.collection.tasks import fetch_start

FILES_SHOWN = 10


@admin.register(Source)
class SourceAdmin(TrackedScreen):
    menu = Menu("Setup", 28, "cloud_download")
    form = SourceForm
    list_display = ["name", "kind", "host", "folder", "is_active", "last_look"]
    list_filter = ["kind", "is_active"]
    list_select_related = ["look"]
    search_fields = ["name", "host"]
    change_form_outer_before_template = "collection/status.html"

    def get_fieldsets(self, request: StaffRequest, obj: Source | None = None) -> Any:
        secrets = ["password", "private_key"] if self.may(request, "change" if obj else "add") else []
        return [
            (None, {"fields": ["name", "kind", "carrier", "profile"]}),
            ("SFTP server", {"fields": ["host", "port", "host_key", "username", *secrets]}),
            ("Files", {"fields": ["folder", "pattern", "start_date", "minutes", "is_active"]}),
        ]

    @admin.display(ordering="look__looked_at")
    def last_look(self, source: Source) -> str:
        if not hasattr(source, "look"):
            return "None yet"
        return f"{timezone.localtime(source.look.looked_at):%Y-%m-%d %H:%M} {source.look.error}".strip()

    @method_decorator(sensitive_post_parameters())
    def changeform_view(self, request: StaffRequest, *args: Any, **kwargs: Any) -> Any:
        return super().changeform_view(request, *args, **kwargs)

    def render_change_form(self, request: StaffRequest, context: Any, *args: Any, **kwargs: Any) -> Any:
        if source := context.get("original"):
            troubled = troubled_files().filter(source=source).select_related("job")[: 10 * FILES_SHOWN]
            recent = source.files.select_related("job")[:FILES_SHOWN]
            context["files"] = list(dict.fromkeys([*troubled, *recent]))
        return super().render_change_form(request, context, *args, **kwargs)

    def save_model(self, request: StaffRequest, source: Source, form: Any, change: bool) -> None:
        super().save_model(request, source, form, change)
        given = {name: form.cleaned_data[name] for name in ("password", "private_key")}
        if any(given.values()):
            secret_set(source=source, **given)

    @page("<int:pk>/fetch/", "fetch", post_only=True)
    def fetch(self, request: StaffRequest, source: Source) -> HttpResponseBase:
        job = fetch_start(source, request.user)
        if job.user == request.user:
            return redirect(job)
        messages.info(request, f"{source} is being fetched already.")
        return redirect(source)

    @page("<int:pk>/files/<int:file_id>/again/", "fetch", post_only=True)
    def fetch_again(self, request: StaffRequest, source: Source, file_id: int) -> HttpResponseBase:
        file_fetch_again(file=get_object_or_404(source.files, pk=file_id))
        return self.fetch(request, source)

    @page("<int:pk>/files/<int:file_id>/ignore/", "fetch", post_only=True)
    def ignore(self, request: StaffRequest, source: Source, file_id: int) -> HttpResponseBase:
        file_ignore(file=get_object_or_404(source.files, pk=file_id))
        return redirect(source)
