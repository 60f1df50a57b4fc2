from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime, time
from functools import reduce
from itertools import islice
from operator import or_
from typing import Any

from django.db import models
from django.db.models import F, Q, QuerySet, Value
from django.http import HttpRequest
from django.utils import timezone

from accesstariff.core.values.periods import DAY
from accesstariff.core.web.long_lists import containing, matches_of_any
from audits.trail.selectors.describing import ADDED, CHECKSUM, Describer, Event
from audits.trail.selectors.sources import Source, not_empty, sources_for
from carriers.accounts.models import Account
from carriers.directory.models import User

AT_ONCE = 500


@dataclass(frozen=True)
class Search:
    kind: str = ""  # a source's label
    action: str = ""  # one of ACTIONS
    user: User | None = None
    account: Account | None = None
    first: date | None = None
    last: date | None = None
    q: str = ""

    def covers(self, source: Source) -> bool:
        """Whether any change from this source could match."""
        if self.kind and self.kind != source.label:
            return False
        if self.account and not source.account_path:
            return False
        # A record with no history is only ever added.
        return source.has_history or self.action in ("", ADDED)

    def narrow(self, source: Source, rows: QuerySet[Any]) -> QuerySet[Any]:
        """Those of the source's `rows` that match."""
        # The words come first, or another filter would decide how a long table is read for them.
        if self.q:
            rows = self._with_words(source, rows)
        if self.action and source.has_history:
            rows = rows.filter(history_type=self.action)
        if self.user:
            rows = rows.filter(**{source.who: self.user})
        if self.account:
            rows = rows.filter(**{str(source.account_path): self.account.pk})
        if self.first:
            rows = rows.filter(**{f"{source.when}__gte": _midnight(self.first)})
        if self.last:
            rows = rows.filter(**{f"{source.when}__lt": _midnight(self.last + DAY)})
        return rows

    def _with_words(self, source: Source, rows: QuerySet[Any]) -> QuerySet[Any]:
        texts = [f for f in source.table._meta.fields if isinstance(f, models.CharField | models.TextField)]
        if source.has_history:
            return rows.filter(reduce(or_, (Q(**{f"{f.name}__icontains": self.q}) for f in texts)))
        # These are the long tables, such as bills and the ledger.
        free_texts = [field.name for field in texts if not field.choices and field.name != CHECKSUM]
        conditions = containing(free_texts, self.q)
        for field in texts:
            codes = [code for code, _ in field.flatchoices if self.q.lower() in code.lower()]
            if codes:
                conditions.append(Q(**{f"{field.name}__in": codes}))
        matches = matches_of_any(rows, conditions)
        found = rows.model._base_manager.filter(matches.condition)
        # The ids came from `rows`, and need not be checked against them again.
        return found & rows if matches.few_ids is None else found


class ChangeLog:
    """The changes that a user may see, newest first, in the shape that Django's paginator wants."""

    def __init__(self, request: HttpRequest, search: Search) -> None:
        self._sources = sources_for(request)
        self._describer = Describer()
        wanted = not_empty([source for source in self._sources.values() if search.covers(source)])
        self._rows = {source.label: search.narrow(source, source.rows(request)) for source in wanted}
        self._counts = {label: rows.count() for label, rows in self._rows.items()}

    def count(self) -> int:
        return sum(self._counts.values())

    def __getitem__(self, window: slice) -> list[Event]:
        return self._events(self._keys()[window])

    def __iter__(self) -> Iterator[Event]:
        keys = iter(self._keys())
        while some := list(islice(keys, AT_ONCE)):
            yield from self._events(some)

    def _keys(self) -> Any:
        """The time, source and id of each change, from all the sources in one query."""
        parts = [
            rows.order_by().values(
                log_time=F(self._sources[label].when), log_source=Value(label), log_row=F("pk")
            )
            for label, rows in self._rows.items()
            if self._counts[label]
        ]
        if not parts:
            return []
        first, *others = parts
        return first.union(*others, all=True).order_by("-log_time", "log_source", "-log_row")

    def _events(self, keys: Iterable[dict[str, Any]]) -> list[Event]:
        ids = defaultdict(list)
        for key in keys:
            ids[key["log_source"]].append(key["log_row"])
        found = {label: self._describer.events(self._sources[label], own) for label, own in ids.items()}
        return [found[key["log_source"]][key["log_row"]] for key in keys]


def _midnight(day: date) -> datetime:
    return timezone.make_aware(datetime.combine(day, time()))
