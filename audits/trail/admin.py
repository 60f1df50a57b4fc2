from collections.abc import Iterator
from typing import Any

from django import forms
from django.contrib import admin
from django.core.paginator import Paginator
from django.utils import timezone

from accesstariff.core.output.spreadsheets import Worksheet
from accesstariff.core.users import StaffRequest
from accesstariff.core.web.menu import Menu
from accesstariff.core.web.reports import ReportScreen
from audits.trail.forms import SearchForm, search_form
from audits.trail.models import Change
from audits.trail.selectors.describing import Difference
from audits.trail.selectors.log import ChangeLog, Search

COLUMNS = ["When", "Who", "Action", "Kind", "Record", "Field", "Before", "After", "Why"]


@admin.register(Change)
class ChangeLogAdmin(ReportScreen):
    menu = Menu("Assurance", 90, "history")
    filters = SearchForm
    template = "trail/log.html"

    def filter_form(self, request: StaffRequest) -> forms.Form:
        return search_form(request)

    def figures(self, request: StaffRequest, **chosen: Any) -> dict[str, Any]:
        log: Any = ChangeLog(request, Search(**chosen))
        return {"pager": Paginator(log, self.list_per_page).get_page(request.GET.get("page"))}

    def worksheets(self, request: StaffRequest, **chosen: Any) -> list[Worksheet]:
        return [Worksheet("Change log", COLUMNS, _rows(ChangeLog(request, Search(**chosen))))]


def _rows(log: ChangeLog) -> Iterator[list[object]]:
    """One for each field that changed. An event that changed none still has one."""
    for event in log:
        when = timezone.localtime(event.when).replace(microsecond=0)
        for difference in event.differences or [Difference("", "", "")]:
            yield [when, event.who, event.action, event.kind, event.record, *difference, event.why]
