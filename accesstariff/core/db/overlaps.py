"""Finding the records that share a day with another, without comparing each row of a table with all."""

from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date
from typing import Any, NamedTuple

from django.db.models import Model, QuerySet
from django.db.models.signals import post_save
from django.dispatch import receiver

from accesstariff.core.db.records import M

Marks = Callable[[Any], Iterable[Hashable]]


class _Question(NamedTuple):
    model: type[Model]
    same: tuple[str, ...]
    marks_of: Marks

    def values_of(self, record: Model) -> tuple[Hashable, ...]:
        return tuple(record.serializable_value(field) for field in self.same)


class _Spans:
    """The ids of records, by mark and first day. Those of a like length are together, which bounds a search.

    Nothing is ever taken out, so it may name too many.
    """

    def __init__(self, marks_of: Marks) -> None:
        self._marks_of = marks_of
        self._starts: dict[Hashable, dict[int, list[tuple[int, int]]]] = defaultdict(dict)

    def add(self, record: Model) -> None:
        first, last = _days(record)
        longest = 2 ** (last - first).bit_length()
        for mark in self._marks_of(record):
            insort(self._starts[mark].setdefault(longest, []), (first, record.pk))

    def near(self, record: Model, marks: Iterable[Hashable]) -> set[int]:
        first, last = _days(record)
        return {
            pk
            for mark in marks
            for longest, starts in self._starts[mark].items()
            for _, pk in starts[bisect_left(starts, (first - longest,)) : bisect_left(starts, (last + 1,))]
        }


_remembered: ContextVar[dict[_Question, dict[Hashable, _Spans]] | None] = ContextVar("spans", default=None)


def _unmarked(_: Model) -> list[None]:
    return [None]


def overlapping(
    record: M, *same: str, marks_of: Marks = _unmarked, marks: Iterable[Hashable] | None = None
) -> QuerySet[M]:
    """The saved records that share a day and the `same` fields with it, perhaps with itself among them.

    Each has a `start_date`, and an `end_date` that may be empty. `marks_of` gives what no query can compare,
    such as names in any case. Then they have, or had, one of `marks`, which are by default its own.
    """
    question = _Question(type(record), same, marks_of)
    values = question.values_of(record)
    remembered = _remembered.get()
    known = {} if remembered is None else remembered.setdefault(question, {})
    rows = type(record)._default_manager.all()
    if values not in known:
        known[values] = _Spans(marks_of)
        for each in rows.filter(**dict(zip(same, values, strict=True))).order_by():
            known[values].add(each)
    near = known[values].near(record, marks_of(record) if marks is None else marks)
    first, last = map(date.fromordinal, _days(record))
    return rows.filter(pk__in=near, start_date__lte=last).exclude(end_date__lt=first)


@contextmanager
def overlaps_remembered() -> Iterator[None]:
    """Let `overlapping` read each set of records once.

    The caller holds `records_locked`, writes them only by `save`, and changes none of the `same` fields.
    """
    token = _remembered.set({})
    try:
        yield
    finally:
        _remembered.reset(token)


@receiver(post_save)
def _note(instance: Model, **_: Any) -> None:
    for question, known in (_remembered.get() or {}).items():
        if isinstance(instance, question.model) and (spans := known.get(question.values_of(instance))):
            spans.add(instance)


def _days(record: Any) -> tuple[int, int]:
    return record.start_date.toordinal(), (record.end_date or date.max).toordinal()
