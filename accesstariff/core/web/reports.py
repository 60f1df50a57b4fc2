"""Screens that show figures chosen by a few filters, where others show a list of records."""

from itertools import islice
from typing import Any, ClassVar

from django import forms
from django.http import HttpResponseBase
from django.utils.text import capfirst

from accesstariff.core.output.downloads import csv_download, xlsx_download
from accesstariff.core.output.spreadsheets import Worksheet
from accesstariff.core.users import StaffRequest
from accesstariff.core.values.errors import Refusal
from accesstariff.core.web.forms import filter_form_for
from accesstariff.core.web.screens import ReadOnlyScreen, page

MAX_XLSX_ROWS = 100_000


class ReportScreen(ReadOnlyScreen):
    """Register it for a `ReportPage`, which gives it an address and a permission."""

    filters: ClassVar[type[forms.Form]]
    template: ClassVar[str]  # extends core/report.html
    search_fields = ["pk"]

    def figures(self, request: StaffRequest, **chosen: Any) -> dict[str, Any]:
        """What the template shows."""
        raise NotImplementedError

    def worksheets(self, request: StaffRequest, **chosen: Any) -> list[Worksheet]:
        """What is downloaded. A CSV file holds the first."""
        raise NotImplementedError

    def filter_form(self, request: StaffRequest) -> forms.Form:
        return filter_form_for(self.filters, request.GET, request.user)

    @page("")
    def changelist(self, request: StaffRequest) -> HttpResponseBase:
        form = self.filter_form(request)
        figures = self.figures(request, **form.cleaned_data) if form.is_valid() else {}
        title = self.menu.title if self.menu and self.menu.title else self._title
        return self.render(request, self.template, title, form=form, buttons=self.buttons(request), **figures)

    @page("export/", button="XLSX")
    def export(self, request: StaffRequest) -> HttpResponseBase:
        sheets = [
            Worksheet(sheet.name, sheet.header, list(islice(sheet.rows, MAX_XLSX_ROWS + 1)))
            for sheet in self._chosen_worksheets(request)
        ]
        if any(len(list(sheet.rows)) > MAX_XLSX_ROWS for sheet in sheets):
            raise Refusal(f"There are over {MAX_XLSX_ROWS:,} rows. Choose fewer, or download them as CSV.")
        return xlsx_download(f"{self._title}.xlsx", *sheets)

    @page("export.csv", button="CSV")
    def export_csv(self, request: StaffRequest) -> HttpResponseBase:
        sheet = self._chosen_worksheets(request)[0]
        return csv_download(f"{self._title}.csv", sheet.header, sheet.rows)

    @property
    def _title(self) -> str:
        return capfirst(str(self.opts.verbose_name_plural)) or ""

    def _chosen_worksheets(self, request: StaffRequest) -> list[Worksheet]:
        form = self.filter_form(request)
        for field in form:
            if field.errors:
                raise Refusal(f"{field.label}: {field.errors[0]}")
        return self.worksheets(request, **form.cleaned_data)
