"""A request that must wait for another writer is soon answered "busy, try again", and keeps its form."""

from collections.abc import Callable
from typing import Any

from django.contrib import admin
from django.http import HttpRequest, HttpResponseBase, JsonResponse
from django.template.response import TemplateResponse

from accesstariff.core.db.waiting import is_busy, waiting_at_most
from accesstariff.core.jobs.queue import sent_afterwards
from accesstariff.core.web.addresses import is_for_api
from accesstariff.core.web.hidden_fields import values_to_resend
from accesstariff.core.web.kept_uploads import KEPT_UPLOADS, uploads_keep

WAIT_SECONDS = 4.0
RETRY_SECONDS = 10
BUSY = "Other work, such as a large load, is writing to the database. Nothing was saved. Try again shortly."


class BusyMiddleware:
    """It comes before any middleware that reads the database."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        # Or a job that the request starts could keep the request itself from finishing.
        with sent_afterwards(), waiting_at_most(WAIT_SECONDS):
            return self.get_response(request)

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponseBase | None:
        return answer_busy(request) if is_busy(error) else None


def answer_busy(request: HttpRequest, *, has_written: bool = False) -> HttpResponseBase:
    """`has_written` says that an earlier step of the request's work is committed."""
    headers = {"Retry-After": str(RETRY_SECONDS)}
    if is_for_api(request):
        return JsonResponse({"detail": BUSY}, status=503, headers=headers)
    is_staff = request.user.is_staff and request.path.startswith("/admin/")
    context: dict[str, Any] = {"title": "Busy, try again", "has_written": has_written}
    has_secrets = any("password" in name or "key" in name for name in (*request.POST, *request.FILES))
    # Only staff may leave files on the disk.
    if request.POST and not has_written and not has_secrets and (is_staff or not request.FILES):
        context["sent"] = values_to_resend(request, KEPT_UPLOADS)
        if request.FILES:
            context["sent"].append((KEPT_UPLOADS, uploads_keep(request)))
    if is_staff:
        context = admin.site.each_context(request) | context
    template = "core/busy.html" if is_staff else "core/busy_outside.html"
    return TemplateResponse(request, template, context, status=503, headers=headers)
