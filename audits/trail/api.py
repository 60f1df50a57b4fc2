from typing import Any

from django import forms
from rest_framework import serializers

from accesstariff.core.api.reports import Report
from audits.trail.forms import SearchForm, search_form
from audits.trail.models import Change
from audits.trail.selectors.log import ChangeLog, Search


class DifferenceSerializer(serializers.Serializer):
    field = serializers.CharField()
    before = serializers.CharField()
    after = serializers.CharField()


class ChangeSerializer(serializers.Serializer):
    when = serializers.DateTimeField()
    who = serializers.CharField()
    action = serializers.CharField()
    kind = serializers.CharField()
    record = serializers.CharField()
    differences = DifferenceSerializer(many=True)
    why = serializers.CharField()


class Changes(Report):
    """The change log, newest first. `kind` is a label such as accounts.account."""

    route = "changes"
    shown_by = Change
    filters = SearchForm
    serializer_class = ChangeSerializer

    def filter_form(self) -> forms.Form:
        return search_form(self.request)

    def page(self, **chosen: Any) -> Any:
        log: Any = ChangeLog(self.request, Search(**chosen))
        return self.paginate_queryset(log)


RESOURCES = [Changes]
