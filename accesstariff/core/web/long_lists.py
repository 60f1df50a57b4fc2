"""Search and counting for lists of hundreds of thousands of rows."""

from collections import defaultdict
from collections.abc import Iterable
from functools import reduce
from operator import or_
from typing import Any, NamedTuple

from django.db.models import Model, Q, QuerySet
from django.utils.text import smart_split

from accesstariff.core.db.records import visible
from accesstariff.core.db.scoping import among_many, related_model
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
        terms = list(smart_split(words))
        is_one_word = len(terms) == 1 and not terms[0].startswith(('"', "'"))
        if not is_one_word:
            return super().get_search_results(request, rows, words)
        matches = _matches(self.model, self.search_fields, terms[0], request.user)
        may_have_duplicates = False
        return rows.filter(matches.condition), may_have_duplicates


class Matches(NamedTuple):
    """The rows that a search finds. A few are read once and named by id. Many keep their conditions."""

    condition: Q
    few_ids: list[int] | None  # None if there are `FEW` or more


def matches_of_any(rows: QuerySet[Any], conditions: list[Q]) -> Matches:
    """Those of `rows` that meet any of the conditions. Each is asked apart, so that it can use its index."""
    ids = []
    if conditions:
        table = rows.model._base_manager
        # With the condition first, a row's carrier is looked up only if it matches.
        parts = [(table.filter(each) & rows).order_by().values_list("pk", flat=True) for each in conditions]
        ids = list(parts[0].union(*parts[1:], all=True)[:FEW])
    if len(ids) < FEW:
        return Matches(Q(pk__in=ids), ids)
    return Matches(reduce(or_, conditions), None)


def containing(fields: Iterable[str], word: str) -> list[Q]:
    """For each field, the rows with `word` in it. These fit an index that leaves out the empty ones."""
    return [~Q(**{name: ""}) & Q(**{f"{name}__icontains": word}) for name in fields]


def _matches(model: type[Model], fields: Iterable[str], word: str, user: User) -> Matches:
    """Searches the model's own fields, and each related table by itself."""
    own_fields = []
    fields_by_relation = defaultdict(list)
    for field in fields:
        relation, _, rest = field.partition("__")
        if rest:
            fields_by_relation[relation].append(rest)
        else:
            own_fields.append(field)

    rows = visible(model._base_manager.all(), user)
    own = matches_of_any(rows, containing(own_fields, word))
    if not fields_by_relation:
        return own
    conditions = [own.condition]
    for relation, related_fields in fields_by_relation.items():
        related = related_model(model, relation)
        found = _matches(related, related_fields, word, user)
        if found.few_ids is None:
            conditions.append(among_many(relation, related._base_manager.filter(found.condition)))
        else:
            conditions.append(Q(**{f"{relation}__in": found.few_ids}))
    if own.few_ids is None:
        return Matches(reduce(or_, conditions), None)
    return matches_of_any(rows, conditions)
