"""The minutes on a received bill, beside those of our own calls."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from decimal import Decimal
from fractions import Fraction

from accesstariff.core.values.money import half_up, total
from audits.received.rules.checking import Checker
from audits.received.rules.lines import BilledLine, Element
from audits.received.rules.results import MinutesCompared
from carriers.tariffs.rules.book import FiledRate
from carriers.tariffs.rules.dimensions import Dimension
from carriers.tariffs.rules.words import Basis

TOLERANCE = Decimal("0.02")


def minutes_compared(
    checker: Checker, lines: list[BilledLine], ours: Mapping[str, Fraction]
) -> Iterator[MinutesCompared]:
    """`ours` are by direction. Many rates are charged on one minute, so they are never added together."""
    by_rate: dict[str, dict[str, list[BilledLine]]] = defaultdict(lambda: defaultdict(list))
    for line in lines:
        element = line.element
        rate = checker.book_of(line).on(element.day or checker.day).rates.get(element.rate)
        is_of_minutes = rate and rate.applies.basis is Basis.MINUTES and not element.is_lump_sum
        if rate and is_of_minutes and (direction := _direction(element, rate)):
            by_rate[direction][rate.code].append(line)
    for direction, rates in sorted(by_rate.items()):
        code, own = max(rates.items(), key=lambda each: _minutes(each[1]))
        measured = half_up(ours.get(direction, Fraction(0)))
        yield MinutesCompared(
            direction,
            code,
            billed=_minutes(own),
            is_partial=checker.is_intrastate_only and any(line.whole_quantity is None for line in own),
            ours=measured,
            allowed=measured * TOLERANCE + len(own),  # each line may be rounded up
        )


def _direction(element: Element, rate: FiledRate) -> str:
    """Empty if neither the line nor its rate tells."""
    kinds = [element.traffic] if element.traffic else rate.applies.named(Dimension.TRAFFIC)
    directions = {"terminating" if kind == "terminating" else "originating" for kind in kinds}
    return directions.pop() if len(directions) == 1 else ""


def _minutes(lines: list[BilledLine]) -> Decimal:
    """Of one rate. An office's minutes pay for each segment of their route, and count once."""
    charges: dict[tuple[Element, Decimal | None], list[Decimal]] = defaultdict(list)
    for line in lines:
        charges[line.element, line.whole_quantity].append(line.quantity)
    by_segment: dict[str, dict[object, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
    for (element, whole), quantities in charges.items():
        segment = element.far_office, element.transport
        by_segment[element.office][segment] += max(whole or 0, total(quantities))
    return total(max(segments.values()) for segments in by_segment.values())
