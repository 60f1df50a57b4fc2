"""Search and counting for lists of hundreds of thousands of rows."""

from collections import defaultdict
from collections.abc import Iterable
from functools import reduce
from operator import or_
from typing import Any

from django.db.models import Q, QuerySet
from django.db.models.lookups import In
from django.utils.text import smart_split

from accesstariff.core.db.records import visible
from accesstariff.core.db.scoping import Unindexed
from accesstariff.core.users import StaffRequest, User
from accesstariff.core.web.screens import ReadOnlyScreen

FEW = 1000


class LongList(ReadOnlyScreen):
    """Finds what the admin's own search does, without joining each row to its account and customer."""

    show_full_result_count = False  # or the admin would count an unfiltered list twice

    def get_changelist_instance(self, request: StaffRequest) -> Any:
        shown = super().get_changelist_instance(request)
        is_whole = shown.queryset.query.where == shown.root_queryset.query.where
        shown.full_result_count = shown.result_count if is_whole else shown.root_queryset.count()
        shown.show_full_result_count = True
        return shown

    def get_search_results(self, request: StaffRequest, rows: QuerySet[Any], words: str) -> Any:
        if len(terms := list(smart_split(words))) != 1 or terms[0][0] in "\"'":
            return super().get_search_results(request, rows, words)
        found = _matching(self.model, self.search_fields, terms[0], request.user)
        return rows.filter(found if isinstance(found, Q) else Q(pk__in=found)), False


def _matching(model: Any, fields: Iterable[str], word: str, user: User) -> list[int] | Q:
    """The ids of a few matches, or else a test, since a page of many is soon met."""
    own = []
    further = defaultdict(list)
    for field in fields:
        step, _, rest = field.partition("__")
        if rest:
            further[step].append(rest)
        else:
            own.append(field)
    rows = visible(model._base_manager.all(), user)
    tests = containing(own, word)
    if len(ids := first_ids(rows, tests)) < FEW:
        if not further:
            return ids
        tests = [Q(pk__in=ids)]
    for step, rests in further.items():
        related = model._meta.get_field(step).related_model
        if isinstance(found := _matching(related, rests, word, user), Q):
            tests.append(Q(In(Unindexed(step), related._base_manager.filter(found).values("pk").query)))
        else:
            tests.append(Q(**{f"{step}__in": found}))
    if len(ids) < FEW:
        ids = first_ids(rows, tests)
    return ids if len(ids) < FEW else reduce(or_, tests)


def containing(fields: Iterable[str], word: str) -> list[Q]:
    """For each field, the rows with `word` in it. These fit an index that leaves out the empty ones."""
    return [~Q(**{name: ""}) & Q(**{f"{name}__icontains": word}) for name in fields]


def first_ids(rows: QuerySet[Any], tests: Iterable[Q]) -> list[int]:
    """The ids of all rows that pass a test, if there are fewer than `FEW`. Each test has its own plan."""
    table = rows.model._base_manager
    # In this order, a row's carrier is looked up only for a match.
    parts = [(table.filter(test) & rows).order_by().values_list("pk", flat=True) for test in tests]
    return list(parts[0].union(*parts[1:], all=True)[:FEW]) if parts else []
