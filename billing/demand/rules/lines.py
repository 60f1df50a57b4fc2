"""What the lines of one bill add to demand and revenue."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from decimal import Decimal
from typing import NamedTuple

from accesstariff.core.values.money import ZERO, divided
from billing.rating.keys import MonthlyPart, is_own_service, is_own_usage, monthly_part, usage_parts
from billing.rating.lines import Section
from billing.rating.usage import Summary

DIRECTIONS = {"originating": "Originating", "terminating": "Terminating"}
SWITCHED_USAGE = "usage"
SERVICES = {
    SWITCHED_USAGE: "Switched access, usage",
    "switched": "Switched access, other",
    "special": "Special access",
    "disputes": "Already credited in disputes",
    "other-companies": "Billed for other companies",
    "late-charges": "Late charges",
    "taxes": "Taxes and surcharges",
}

_WHOLE_MONTH = (MonthlyPart.IN_ADVANCE, MonthlyPart.IN_ARREARS)


class Element(NamedTuple):
    """All by which demand is divided, within one bill."""

    service: str
    jurisdiction: str = ""
    direction: str = ""
    office: str = ""
    rate: str = ""
    name: str = ""
    unit: str = ""


@dataclass
class Demand:
    """`quantity` is in a rate's unit. The three counts take each thing once, however many rates charge it."""

    amount: Decimal = ZERO
    collected: Decimal = ZERO
    quantity: Decimal = Decimal(0)
    minutes: Decimal = Decimal(0)
    queries: Decimal = Decimal(0)
    circuits: Decimal = Decimal(0)

    def __add__(self, other: "Demand") -> "Demand":
        return Demand(*(getattr(self, name) + getattr(other, name) for name in MEASURES))


MEASURES = [field.name for field in fields(Demand)]


class BilledLine(NamedTuple):
    element: Element
    section: str
    key: str
    circuit: str
    quantity: Decimal | None
    amount: Decimal


class Collected(NamedTuple):
    """The money that has come in for a bill. Late charges are paid last, so they stand apart."""

    charges: Decimal
    late_charges: Decimal


def direction_in(key: str) -> str:
    """Empty unless the line is for the calls of one group."""
    found = usage_parts(key)
    if not found:
        return ""
    return "terminating" if found.traffic == "terminating" else "originating"


def bill_demand(lines: Sequence[BilledLine], summary: Summary, collected: Collected) -> dict[Element, Demand]:
    demand: dict[Element, Demand] = defaultdict(Demand)
    for line in lines:
        demand[line.element].amount += line.amount
        if line.quantity and not _is_part_of_a_month(line):
            demand[line.element].quantity += line.quantity

    late = {line.element for line in lines if line.section == Section.LATE_CHARGES}
    for elements, money in ((demand.keys() - late, collected.charges), (late, collected.late_charges)):
        for element, part in divided(money, {each: demand[each].amount for each in sorted(elements)}).items():
            demand[element].collected = part

    usage = [line for line in lines if line.section == Section.USAGE]
    for direction in DIRECTIONS:
        for element, count in _counted_once(usage, "minute", direction, summary.get(direction, {})):
            demand[element].minutes += count
    for element, count in _counted_once(usage, "query", "originating", summary.get("queries", {})):
        demand[element].queries += count
    for element, count in _circuits([line for line in lines if line.section == Section.RECURRING]):
        demand[element].circuits += count
    return demand


def _is_part_of_a_month(line: BilledLine) -> bool:
    """Its quantity would count a circuit again."""
    return monthly_part(line.key) not in ("", *_WHOLE_MONTH)


def _counted_once(
    lines: Sequence[BilledLine], unit: str, direction: str, shown: Mapping[str, Decimal]
) -> Iterator[tuple[Element, Decimal]]:
    """What the bill's summary has `shown` by jurisdiction, under the offices whose lines charge for it.

    The rest has no office, because a rate of zero makes no line.
    """
    by_rate: dict[tuple[str, str, str], dict[str, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
    for line in lines:
        key = usage_parts(line.key) if is_own_usage(line.key) else None
        if key and line.quantity and (line.element.unit, line.element.direction) == (unit, direction):
            by_rate[key.group, line.element.office, line.element.jurisdiction][key.rate] += line.quantity
    left = dict(shown)
    for (_, office, jurisdiction), quantities in by_rate.items():
        if count := min(max(quantities.values()), left.get(jurisdiction, ZERO)):
            left[jurisdiction] -= count
            yield Element(SWITCHED_USAGE, jurisdiction, direction, office), count
    for jurisdiction, count in left.items():
        if count:
            yield Element(SWITCHED_USAGE, jurisdiction, direction), count


def _circuits(lines: Sequence[BilledLine]) -> Iterator[tuple[Element, Decimal]]:
    """A circuit with an ID is one, whatever its parts. A service with none counts its quantity."""
    named: dict[str, dict[Element, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
    for line in lines:
        if is_own_service(line.key) and monthly_part(line.key) in _WHOLE_MONTH and line.quantity:
            element = Element(line.element.service, line.element.jurisdiction)
            if line.circuit:
                named[line.circuit][element] += line.quantity
            else:
                yield element, line.quantity
    for parts in named.values():
        yield from divided(Decimal(1), parts).items()
