from typing import Any

from django import forms
from django.contrib import admin
from django.core.paginator import Paginator
from django.db.models import Q
from django.utils import timezone

from accesstariff.core.output.spreadsheets import Worksheet
from accesstariff.core.users import StaffRequest
from accesstariff.core.web.forms import DateField
from accesstariff.core.web.menu import Menu
from accesstariff.core.web.reports import RangeForm, ReportScreen
from audits.trail.models import Change
from audits.trail.selectors.describing import ACTIONS, Difference
from audits.trail.selectors.log import ChangeLog, Search
from audits.trail.selectors.sources import sources_for
from carriers.accounts.forms import AccountField
from carriers.directory.models import User

COLUMNS = ["When", "Who", "Action", "Kind", "Record", "Field", "Before", "After", "Why"]


class SearchForm(RangeForm):
    q = forms.CharField(label="Words", required=False, max_length=200)
    kind = forms.ChoiceField(label="Kind of record", required=False)
    action = forms.ChoiceField(required=False, choices={"": "Any", **ACTIONS})
    user = forms.ModelChoiceField(
        User.objects.order_by("username"), label="Who", required=False, empty_label="Anyone"
    )
    account = AccountField()
    first = DateField(label="From", required=False)
    last = DateField(label="Through", required=False)


@admin.register(Change)
class ChangeLogAdmin(ReportScreen):
    menu = Menu("Assurance", 90, "history")
    filters = SearchForm
    template = "trail/log.html"

    def filter_form(self, request: Any) -> forms.Form:
        form: Any = super().filter_form(request)
        kinds = {label: source.title for label, source in sources_for(request).items()}
        form.fields["kind"].choices = {"": "Any", **kinds}
        if carriers := request.user.carrier_limit:
            colleagues = Q(carriers=None) | Q(carriers__in=carriers)
            form.fields["user"].queryset = form.fields["user"].queryset.filter(colleagues).distinct()
        return form

    def figures(self, request: StaffRequest, **chosen: Any) -> dict[str, Any]:
        log: Any = ChangeLog(request, Search(**chosen))
        return {"pager": Paginator(log, self.list_per_page).get_page(request.GET.get("page"))}

    def worksheets(self, request: StaffRequest, **chosen: Any) -> list[Worksheet]:
        rows = (
            [
                timezone.localtime(e.when).replace(microsecond=0),
                e.who,
                e.action,
                e.kind,
                e.record,
                *difference,
                e.why,
            ]
            for e in ChangeLog(request, Search(**chosen))
            for difference in e.differences or [Difference("", "", "")]
        )
        return [Worksheet("Change log", COLUMNS, rows)]
