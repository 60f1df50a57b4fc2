"""The search box in the sidebar: the first matches in each list that sets `is_searched`."""

from collections.abc import Iterator
from typing import Any

from django.contrib import admin
from django.template.response import TemplateResponse

from accesstariff.core.links import link
from accesstariff.core.users import StaffRequest
from accesstariff.core.web.screens import Screen

SHOWN = 8


def find(request: StaffRequest) -> TemplateResponse:
    words = request.GET.get("words", "").replace("\0", "").strip()[:200]
    context = {"title": "Search", "words": words, "lists": list(_matches(request, words)) if words else []}
    return TemplateResponse(request, "core/search.html", admin.site.each_context(request) | context)


def _matches(request: StaffRequest, words: str) -> Iterator[dict[str, Any]]:
    for screen in admin.site._registry.values():
        if isinstance(screen, Screen) and screen.is_searched and screen.may(request, "view"):
            found, may_repeat = screen.get_search_results(request, screen.get_queryset(request), words)
            if may_repeat:
                found = found.distinct()
            rows = list(found[: SHOWN + 1])  # the extra one tells whether there are more
            if rows:
                yield {
                    "title": screen.opts.verbose_name_plural,
                    "rows": [(row, screen.context_of(row)) for row in rows[:SHOWN]],
                    "more": link(screen.url_name("changelist"), q=words) if len(rows) > SHOWN else "",
                }
