"""What every screen does with a list: its filters, its pages, and its export."""

import re
from collections.abc import Callable, Collection, Iterator
from itertools import islice
from operator import attrgetter
from typing import Any

from django import forms
from django.contrib.admin.options import IncorrectLookupParameters
from django.contrib.admin.utils import label_for_field, lookup_field
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpResponseBase
from django.template.response import TemplateResponse
from django.utils.html import strip_tags
from django.utils.safestring import SafeString
from django.utils.text import capfirst
from unfold.admin import ModelAdmin

from accesstariff.core.output.downloads import xlsx_download
from accesstariff.core.output.spreadsheets import Worksheet
from accesstariff.core.users import StaffRequest
from accesstariff.core.web.forms import limit_choices
from accesstariff.core.web.pages import page

ROWS_AT_ONCE = 2000  # in an export
SHEET_NAME_LENGTH = 31  # the most that a workbook allows


class Lists(ModelAdmin):
    list_per_page = 50

    def render(self, request: StaffRequest, template: str, title: str, **context: Any) -> TemplateResponse:
        request.current_app = self.admin_site.name
        return TemplateResponse(
            request, template, self.admin_site.each_context(request) | {"title": title} | context
        )

    def lookup_allowed(self, lookup: str, value: str, request: StaffRequest) -> bool:
        """The database raises its own error for a pattern that it cannot read."""
        return not re.search(r"__i?regex\b", lookup) and super().lookup_allowed(lookup, value, request)

    def get_changelist_instance(self, request: StaffRequest) -> Any:
        try:
            changelist = super().get_changelist_instance(request)
        except (OverflowError, ValueError) as error:
            # A filter on the year 1 or 9999, whose bounds lie off the calendar.
            raise IncorrectLookupParameters(error) from None
        self.prepare(changelist.result_list)
        return changelist

    def prepare(self, rows: Collection[Any]) -> None:
        """Give the rows that are about to be listed what their columns need, all at once."""

    def list_page(
        self,
        request: StaffRequest,
        form_class: Callable[..., forms.BaseForm],
        find: Callable[..., Any],
        *,
        title: str,
        template: str,  # includes core/filters.html and core/pager.html
        columns: dict[str, str],
        per_page: int | None = None,
        **context: Any,
    ) -> HttpResponseBase:
        """A list with no admin of its own: a page of what `find` makes of the form, or all as a workbook.

        `columns` gives the workbook's titles, each with the attribute that it shows.
        """
        form = form_class(request.GET)
        limit_choices(form, request.user)
        found = find(**form.cleaned_data) if form.is_valid() else []
        if "xlsx" in request.GET and form.is_valid():
            cells = map(attrgetter(*columns.values()), found)
            name = re.sub(r"\W+", " ", title)[:SHEET_NAME_LENGTH]
            return xlsx_download(f"{title}.xlsx", Worksheet(name, list(columns), cells))
        pager = Paginator(found, per_page or self.list_per_page).get_page(request.GET.get("page"))
        return self.render(request, template, title, form=form, pager=pager, **context)

    @page("export/", button="Export")
    def export(self, request: StaffRequest) -> HttpResponseBase:
        """The list as filtered, with the columns that it shows."""
        rows = self.get_changelist_instance(request).queryset
        columns = self.get_list_display(request)
        header = [capfirst(str(label_for_field(column, self.model, self))) or "" for column in columns]
        cells = ([self._export_cell(row, column) for column in columns] for row in self._prepared(rows))
        name = str(self.opts.verbose_name_plural)
        return xlsx_download(f"{name}.xlsx", Worksheet(name[:SHEET_NAME_LENGTH], header, cells))

    def _prepared(self, rows: QuerySet[Any]) -> Iterator[Any]:
        remaining = rows.iterator(ROWS_AT_ONCE)
        while some := list(islice(remaining, ROWS_AT_ONCE)):
            self.prepare(some)
            yield from some

    def _export_cell(self, row: Any, column: str) -> Any:
        column_method = getattr(self, column, None)
        if raw_value := getattr(column_method, "raw", None):  # as `money_column` gives
            return raw_value(row)
        _, _, value = lookup_field(column, row, self)
        return strip_tags(value).strip() if isinstance(value, SafeString) else value
