from typing import Any

from django.contrib import admin
from django.http import Http404, HttpResponseBase
from django.shortcuts import redirect
from django.utils import timezone

from accesstariff.core.links import link
from accesstariff.core.users import StaffRequest
from accesstariff.core.values.cells import YEARS
from accesstariff.core.web.attachments import WithAttachments
from accesstariff.core.web.list_parts import VisibleFilter
from accesstariff.core.web.screens import ReadOnlyScreen, page
from audits.factors.models import PiuList
from audits.factors.printing import list_letter_download, list_workbook_download
from audits.factors.selectors.lists import HEADER, YearlyList, list_file, yearly_lists


@admin.register(PiuList)
class PiuListAdmin(WithAttachments, ReadOnlyScreen):
    list_display = ["carrier", "year", "filed_date"]
    list_filter = [("carrier", VisibleFilter), "year"]
    search_fields = ["carrier__name", "carrier__code"]

    @page("yearly/", button="Prepare a list")
    def yearly(self, request: StaffRequest) -> HttpResponseBase:
        this_year = timezone.localdate().year
        year = _year(request.GET.get("year", this_year - 1))
        return self.render(
            request,
            "factors/yearly.html",
            f"PIUs reported in {year}",
            year=year,
            is_over=year < this_year,
            header=HEADER,
            lists=yearly_lists(year, user=request.user),
        )

    @page("yearly/<int:year>/<int:carrier_id>.pdf")
    def pdf(self, request: StaffRequest, **which: int) -> HttpResponseBase:
        return list_letter_download(_list(request, **which))

    @page("yearly/<int:year>/<int:carrier_id>.xlsx")
    def xlsx(self, request: StaffRequest, **which: int) -> HttpResponseBase:
        return list_workbook_download(_list(request, **which))

    @page("yearly/<int:year>/<int:carrier_id>/sent/", "add", post_only=True)
    def sent(self, request: StaffRequest, **which: int) -> HttpResponseBase:
        filed = list_file(owed=_list(request, **which), day=timezone.localdate(), user=request.user)
        return redirect(link("factors_piulist_yearly", year=filed.year))


def _year(given: Any) -> int:
    if str(given) not in map(str, YEARS):
        raise Http404
    return int(given)


def _list(request: StaffRequest, year: int, carrier_id: int) -> YearlyList:
    for owed in yearly_lists(_year(year), user=request.user):
        if owed.carrier.pk == carrier_id:
            return owed
    raise Http404
