"""Search and counting for lists of hundreds of thousands of rows."""

from collections.abc import Iterable
from functools import reduce
from operator import or_
from typing import Any

from django.db.models import Q, QuerySet
from django.http import HttpRequest
from django.utils.text import smart_split

from accesstariff.core.screens import ReadOnlyScreen

FEW = 1000


class LongList(ReadOnlyScreen):
    """Finds what the admin's own search does, without joining each row to its account and customer."""

    show_full_result_count = False  # or the admin would count an unfiltered list twice

    def get_changelist_instance(self, request: HttpRequest) -> Any:
        shown = super().get_changelist_instance(request)
        is_whole = shown.queryset.query.where == shown.root_queryset.query.where
        shown.full_result_count = shown.result_count if is_whole else shown.root_queryset.count()
        shown.show_full_result_count = True
        return shown

    def get_search_results(self, request: HttpRequest, rows: QuerySet[Any], words: str) -> Any:
        if len(terms := list(smart_split(words))) != 1 or terms[0][0] in "\"'":
            return super().get_search_results(request, rows, words)
        own = [field for field in self.search_fields if "__" not in field]
        on_account = [field.removeprefix("account__") for field in self.search_fields if field not in own]
        accounts = _having(self.opts.get_field("account").related_model, on_account, terms[0])
        if len(accounts) < FEW and len(ids := _having(self.model, own, terms[0])) < FEW:
            return rows.filter(Q(pk__in=ids) | Q(account__in=accounts)), False
        return super().get_search_results(request, rows, words)  # a page of a common word is soon found


def containing(fields: Iterable[str], word: str) -> Q:
    """Rows with `word` in any of the fields. Most are empty, which is far quicker to test."""
    return reduce(
        or_, (~Q(**{name: ""}) & Q(**{f"{name}__icontains": word}) for name in fields), Q(pk__in=[])
    )


def first_ids(rows: QuerySet[Any]) -> list[int]:
    """All their ids, if there are fewer than `FEW`."""
    return list(rows.order_by().values_list("pk", flat=True)[:FEW])


def _having(model: Any, fields: list[str], word: str) -> list[int]:
    return first_ids(model._base_manager.filter(containing(fields, word)))
