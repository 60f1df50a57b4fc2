"""Where along its way a group of calls incurs a rate."""

from collections.abc import Sequence
from typing import assert_never

from accesstariff.core.values import wanted
from accesstariff.core.values.errors import Missing
from billing.rating.groups import UsageRate
from billing.rating.transport import Site
from carriers.tariffs.rules.applicability import Applicability
from carriers.tariffs.rules.book import FiledRate, RateBook
from carriers.tariffs.rules.words import Condition, SegmentKind, Times

_KINDS = {kind.text: kind for kind in SegmentKind}


def segments_charged(rate: FiledRate, site: Site, others: Sequence[UsageRate], book: RateBook) -> list[Site]:
    """For transport, the segments that incur it. For any other rate, the office itself.

    `others` are the rates that the calls take in `book`. Raises `Missing` if miles or a tandem are lacking.
    """
    applies = rate.applies
    if not (applies.is_transmission or Condition.OWN_TANDEM in applies.conditions):
        return [site]
    segments = [segment for segment in site.segments if _is_incurred(applies, segment)]
    if applies.band is None:
        return segments
    for segment in segments:
        _check_some_band_fits(segment, others, book)
    return [segment for segment in segments if segment.miles in applies.band]


def _is_incurred(applies: Applicability, segment: Site) -> bool:
    if not applies.allows_segment(_KINDS[segment.kind]):
        return False
    if applies.is_transmission:
        is_anothers = segment.route_id is not None and not segment.billing_percent
        if is_anothers and (Times.ENDS not in applies.times or Times.BILLING_PERCENT in applies.times):
            return False
        segment.check_tandem(with_miles=True)
    if not all(_holds(condition, segment) for condition in applies.conditions):
        return False
    if applies.is_transmission and not segment.miles:
        return False
    return Times.ENDS not in applies.times or segment.ends > 0


def _holds(condition: Condition, segment: Site) -> bool:
    match condition:
        case Condition.TRANSIT | Condition.LOCAL | Condition.COMMON_LINE | Condition.SHARED_PORT:
            return True  # These choose the calls and the minutes, not the segment.
        case Condition.OWN_TANDEM:
            segment.check_tandem(with_miles=False)
            return segment.owns_tandem and segment.kind == SegmentKind.TANDEM.text
        case _:
            assert_never(condition)


def _check_some_band_fits(segment: Site, rates: Sequence[UsageRate], book: RateBook) -> None:
    kind = _KINDS[segment.kind]
    bands = [
        rate.applies.band for rate, _ in rates if rate.applies.band and rate.applies.allows_segment(kind)
    ]
    if not any(segment.miles in band for band in bands):
        reason = f"No mileage band of tariff {book.code} holds the {segment.miles} miles of {segment.clli}."
        raise Missing(reason, wanted.Provision(book.tariff_id))
