"""Graduated rates. A tier counts an account's units of one jurisdiction over all its offices, in a period."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from fractions import Fraction
from itertools import groupby

from accesstariff.core.values import wanted
from accesstariff.core.values.errors import Missing
from accesstariff.core.values.money import figure
from accesstariff.core.values.periods import Period
from billing.rating.charges import UsageCharge
from billing.rating.groups import UsageRate
from billing.rating.keys import tier_key
from billing.rating.lines import QUANTITY_PLACES, Line, Section, Step, priced_line
from billing.usage.rules.totals import CallFilter
from carriers.tariffs.rules.applicability import Tier
from carriers.tariffs.rules.book import FiledRate
from carriers.tariffs.rules.faults import ladder_of, tier_fault

MOST_PARTS_NAMED = 12

Part = tuple[UsageCharge, Fraction]  # a group's charge, and how much of its quantity lies in the tier


def check_tiers(rate: FiledRate, others: Iterable[UsageRate]) -> None:
    """Raises `Missing` if the rate and its fellow tiers leave a gap, or overlap."""
    ladder = ladder_of(rate.applies)
    tiers = [
        each.applies.tier for each, _ in others if each.applies.tier and ladder_of(each.applies) == ladder
    ]
    if fault := tier_fault(tiers):
        reason = f"Rate {rate.code} ({rate.citation.sheet}) and the other tiers {fault}."
        raise Missing(reason, wanted.RateWording(rate.citation.revision_id, rate.code))


def tier_lines(charges: Iterable[UsageCharge]) -> Iterator[Line]:
    """A line for each tier. It has several if its price or its multipliers vary."""
    by_rate = defaultdict(list)
    for charge in charges:
        by_rate[charge.rate.code, charge.jurisdiction].append(charge)
    for own in by_rate.values():
        alike: dict[object, list[Part]] = defaultdict(list)
        for charge, quantity in _in_tier(own):
            if quantity and charge.price.each:
                alike[charge.price.each, charge.multipliers].append((charge, quantity))
        for number, parts in enumerate(alike.values()):
            yield _line(parts, own, number)


def _first_day(charge: UsageCharge) -> date:
    return charge.group.span.start


def _counted_once(charges: Iterable[UsageCharge]) -> list[UsageCharge]:
    """Calls that cross several segments of a route have a charge for each. Keep one."""
    return list({(id(each.group), each.band): each for each in charges}.values())


def _units(charges: Iterable[UsageCharge]) -> Fraction:
    return sum((Fraction(each.quantity) for each in _counted_once(charges)), Fraction(0))


def _in_tier(charges: Sequence[UsageCharge]) -> Iterator[Part]:
    """Earlier days fill the lower tiers first. Groups of the same days share a tier in proportion."""
    before = Fraction(0)
    for _, same_days in groupby(sorted(charges, key=_first_day), key=_first_day):
        together = list(same_days)
        units = _units(together)
        for charge in together:
            assert charge.rate.applies.tier
            inside = _overlap(charge.rate.applies.tier, before, before + units)
            yield charge, Fraction(charge.quantity) * inside / units if units else Fraction(0)
        before += units


def _overlap(tier: Tier, first: Fraction, last: Fraction) -> Fraction:
    top = last if tier.up_to is None else min(last, Fraction(tier.up_to))
    return max(top - max(first, Fraction(tier.over)), Fraction(0))


def _line(parts: list[Part], counted: Sequence[UsageCharge], number: int) -> Line:
    charges = [charge for charge, _ in parts]
    first = charges[0]
    quantity = sum((quantity for _, quantity in parts), Fraction(0))
    days = Period(min(map(_first_day, charges)), max(charge.group.span.end for charge in charges))
    offices = {charge.group.place.partition(",")[0] for charge in counted}
    steps = (
        *_counting_steps(counted),
        Step(
            "In this tier",
            f"{str(first.rate.applies.tier).capitalize()}: {figure(quantity, QUANTITY_PLACES)}",
        ),
    )
    return priced_line(
        section=Section.USAGE,
        key=tier_key(first.jurisdiction, first.rate.code, days.start, number),
        heading=f"Tiers, over all offices, {days}",
        jurisdiction=first.jurisdiction,
        price=first.price,
        quantity=quantity,
        unit=first.unit,
        multipliers=first.multipliers,
        steps=steps,
        period=days,
        office=offices.pop() if len(offices) == 1 else "",
        factors=tuple(dict.fromkeys(factor for charge in charges for factor in charge.split.factors)),
        calls=_calls(charges, days),
    )


def _counting_steps(charges: Sequence[UsageCharge]) -> Iterator[Step]:
    groups = _counted_once(charges)
    for charge in groups[:MOST_PARTS_NAMED]:
        group = charge.group
        label = ", ".join(filter(None, [group.title, *group.traits, charge.band]))
        workings = "; ".join(
            f"{step.label}: {step.arithmetic}" for step in (*group.sources, *charge.split.steps)
        )
        yield Step(label, f"{group.span}. {workings}")
    quantities = " + ".join(figure(charge.quantity, QUANTITY_PLACES) for charge in groups)
    yield Step(
        "Counted", f"{quantities} = {figure(_units(charges), QUANTITY_PLACES)}" if groups[1:] else quantities
    )


def _calls(charges: Sequence[UsageCharge], days: Period) -> CallFilter | None:
    """All the calls that were counted. No one call lies in one tier."""
    kinds = tuple(sorted({kind for charge in charges for kind in charge.calls.kinds}))
    offices = tuple(sorted({office for charge in charges for office in charge.calls.office_ids}))
    bands = {charge.calls.band for charge in charges}
    band = bands.pop() if len(bands) == 1 else ""
    calls = replace(
        charges[0].calls, start=days.start, end=days.end, office_ids=offices, kinds=kinds, band=band
    )
    return calls if kinds else None
