"""The exchanges, as the placing of calls reads them."""

from collections.abc import Iterator
from datetime import date
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from django.db.models import Count, Exists, Max, OuterRef, QuerySet

from accesstariff.core.values.periods import DAY
from billing.usage.models import Exchange

RateCenter = tuple[str, str]  # its state and its name


class Span(NamedTuple):
    """An exchange, over the days on which one of its records is in force."""

    npa: int
    nxx: int
    first: date
    last: date
    state: str
    ocn: str
    lata: str
    mta: int | None
    rate_center: str


def spans_of(exchanges: QuerySet[Exchange]) -> Iterator[Span]:
    """`exchanges` must hold all the records of each of its codes."""
    rows = exchanges.order_by("npa", "nxx").values_list("npa", "nxx", "effective_date", *Span._fields[4:])
    for (npa, nxx), versions in groupby(rows, key=lambda row: row[:2]):
        last = date.max
        for _, _, day, *rest in sorted(versions, key=lambda row: row[2] or date.min, reverse=True):
            yield Span(npa, nxx, day or date.min, last, *rest)
            last = day - DAY if day else last


def spans_with_ocns(ocns: QuerySet) -> list[Span]:
    """Those of the codes that one of these OCNs has held at any time."""
    held = Exchange.objects.filter(ocn__in=ocns, npa=OuterRef("npa"), nxx=OuterRef("nxx"))
    in_their_areas = Exchange.objects.filter(npa__in=Exchange.objects.filter(ocn__in=ocns).values("npa"))
    return list(spans_of(in_their_areas.filter(Exists(held))))


class KnownExchanges:
    """All of them. Only the stamp is read at once, because most work needs no more."""

    def __init__(self) -> None:
        count = Exchange.objects.aggregate(count=Count("pk"))["count"]
        # Every edit, and the first row of every load, leaves a row of history.
        self.stamp = (count, Exchange.history.aggregate(last=Max("history_id"))["last"]) if count else None

    @cached_property
    def spans(self) -> list[Span]:
        return list(spans_of(Exchange.objects.all())) if self.stamp else []

    @cached_property
    def rate_centers(self) -> dict[RateCenter, int]:
        """A number for each."""
        named = {(span.state, span.rate_center) for span in self.spans if span.rate_center}
        return {center: at for at, center in enumerate(sorted(named), 1)}
