"""Search for lists of hundreds of thousands of rows."""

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

    def get_search_results(self, request: HttpRequest, rows: QuerySet[Any], words: str) -> Any:
        if len(terms := list(smart_split(words))) != 1 or terms[0][0] in "\"'":
            return super().get_search_results(request, rows, words)
        own = [field for field in self.search_fields if "__" not in field]
        on_account = [field.removeprefix("account__") for field in self.search_fields if field not in own]
        accounts = _having(self.opts.get_field("account").related_model, on_account, terms[0])
        if len(accounts) < FEW and len(ids := _having(self.model, own, terms[0])) < FEW:
            return rows.filter(Q(pk__in=ids) | Q(account__in=accounts)), False
        return super().get_search_results(request, rows, words)  # a page of a common word is soon found


def _having(model: Any, fields: list[str], word: str) -> list[int]:
    in_any = reduce(or_, (Q(**{f"{field}__icontains": word}) for field in fields))
    return list(model._base_manager.filter(in_any).order_by().values_list("pk", flat=True)[:FEW])
