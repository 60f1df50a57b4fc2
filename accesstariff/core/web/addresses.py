"""Requests that no page or route could answer are refused here, with the cause."""

import codecs
import re

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils.deprecation import MiddlewareMixin

from accesstariff.core.values.texts import text_fault

SEARCHES = {"q", "s", "search", "term"}
LONGEST_SEARCH = 500  # Each word deepens the query, and SQLite stops at 1,000 levels.
_CHARSETS = re.compile(r"utf-(8|16|32).*|ascii|iso8859-\d+|cp\d+")


def is_for_api(request: HttpRequest) -> bool:
    """If so, a refusal is JSON and not a page."""
    return request.path.startswith("/api/")


class AddressMiddleware(MiddlewareMixin):
    def process_request(self, request: HttpRequest) -> HttpResponse | None:
        name, fault = _fault(request)
        if not fault:
            return None
        if is_for_api(request):
            return JsonResponse({name: [fault]} if name else {"detail": fault}, status=400)
        return HttpResponse(render_to_string("core/bad_address.html", {"fault": fault}), status=400)

    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        if response.status_code == 404 and is_for_api(request) and not request.resolver_match:
            return JsonResponse({"detail": "There is no such route, or its id is not a number."}, status=404)
        return response


def _fault(request: HttpRequest) -> tuple[str, str]:
    """The parameter that is at fault, if it is one, and the cause."""
    if request.encoding and not _CHARSETS.fullmatch(codecs.lookup(request.encoding).name):
        return "", f"Send the request in UTF-8, and not in {request.encoding}."
    if fault := text_fault("".join([request.path, *request.GET])):
        return "", fault
    for name, values in request.GET.lists():
        if fault := text_fault("".join(values)):
            return name, fault
        if name in SEARCHES and max(map(len, values)) > LONGEST_SEARCH:
            return name, f"A search may have {LONGEST_SEARCH} characters at most."
    return "", ""
