"""Usage rates against the federal caps on toll-free and terminating traffic."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import assert_never

from accesstariff.core.values.errors import Missing
from accesstariff.core.values.money import ZERO, dollars
from accesstariff.core.values.periods import DAY
from carriers.filings.checks.findings import Finding, Version, tariff_check
from carriers.filings.models import RateCap
from carriers.tariffs.models import Issuer, Rate
from carriers.tariffs.rules.applicability import Applicability, parse_applicability
from carriers.tariffs.rules.dimensions import Dimension
from carriers.tariffs.rules.words import Basis, Condition
from carriers.tariffs.selectors import rate_book

TOPIC = "Federal cap"
Element = RateCap.Element


def elements(rate: Rate) -> Iterator[str]:
    """The capped elements that a rate is for."""
    applies = parse_applicability(rate.applies)
    match applies.basis:
        case Basis.MINUTES if not applies.is_local:
            yield from _minute_elements(rate, applies)
        case Basis.QUERIES | Basis.VERTICAL_QUERIES:
            yield Element.QUERY
        case Basis.MINUTES | Basis.CALLS | Basis.ATTEMPTS | Basis.LNP_QUERIES | Basis.SHARED | None:
            return
        case _:
            assert_never(applies.basis)


def _minute_elements(rate: Rate, applies: Applicability) -> Iterator[str]:
    """A charge on minutes that is not transport is end office."""
    is_transit = Condition.TRANSIT in applies.conditions
    is_transport = (
        applies.is_transmission
        or is_transit
        or Condition.OWN_TANDEM in applies.conditions
        or re.search("transport|tandem", rate.name, re.IGNORECASE)
    )
    if applies.allows(Dimension.TRAFFIC, "toll-free"):
        yield Element.TOLL_FREE_TRANSPORT if is_transport else Element.TOLL_FREE_END_OFFICE
    if applies.allows(Dimension.TRAFFIC, "terminating") and not is_transit:
        yield Element.TERMINATING_TANDEM if is_transport else Element.TERMINATING_END_OFFICE


def _covers_usual_tandem_calls(applies: Applicability) -> bool:
    return (
        applies.allows(Dimension.ROUTE, "tandem")
        and applies.allows(Dimension.MINUTE_CLASS, "premium")
        and applies.allows(Dimension.FEATURE_GROUP, "fgd")
        and Condition.TRANSIT not in applies.conditions
    )


def caps_on(day: date, version: Version) -> dict[str, RateCap]:
    """For each element, the latest cap that binds the tariff's kind of carrier."""
    binding = RateCap.objects.filter(start_date__lte=day, regulation__in=["", version.profile.regulation])
    return {cap.element: cap for cap in binding}


@tariff_check
def federal_caps(version: Version) -> Iterator[Finding]:
    caps = caps_on(version.day, version)
    capped_by_issuer: dict[Issuer | None, dict[Rate, list[RateCap]]] = defaultdict(dict)
    for rate in version.rates:
        rate_caps = [caps[element] for element in elements(rate) if element in caps]
        if rate_caps:
            capped_by_issuer[rate.issuer][rate] = rate_caps
    for capped in capped_by_issuer.values():
        yield from _issuer_findings(capped, version)


def _issuer_findings(capped: dict[Rate, list[RateCap]], version: Version) -> Iterator[Finding]:
    """Check each of one issuer's rates against its caps, and then its toll-free transport rates together."""
    transport_amounts: dict[Rate, Decimal] = {}
    transport_cap = None
    for rate, caps in capped.items():
        amount = _figure(rate, version)
        if not amount:
            continue
        for cap in caps:
            ceiling = _ceiling(cap, rate, version)
            if ceiling is not None and amount > ceiling:
                yield _finding(f"{rate} is {dollars(amount)}", ceiling, cap, rate)
            elif cap.element == Element.TOLL_FREE_TRANSPORT:
                transport_amounts[rate] = amount
                transport_cap = cap
    if transport_cap:
        yield from _joint_cap(transport_amounts, transport_cap)


def _joint_cap(amounts: dict[Rate, Decimal], cap: RateCap) -> Iterator[Finding]:
    """One cap covers all the transport on a call, so rates that pass singly may fail together."""
    bands = {}
    for rate in amounts:
        applies = parse_applicability(rate.applies)
        if _covers_usual_tandem_calls(applies):
            bands[rate] = applies.band
    # A call pays the rates of its own mileage band, and those that have no band.
    rates_by_band = [[rate for rate in bands if bands[rate] in (band, None)] for band in bands.values()]
    dearest = max(rates_by_band, key=lambda rates: sum(amounts[rate] for rate in rates), default=[])
    together = sum((amounts[rate] for rate in dearest), Decimal(0))
    if cap.limit == RateCap.Limit.AMOUNT and cap.amount is not None and together > cap.amount:
        names = "; ".join(map(str, dearest))
        yield _finding(f"{names} come to at least {dollars(together)} together", cap.amount, cap, dearest[0])


def _figure(rate: Rate, version: Version) -> Decimal | None:
    """For one minute or one query."""
    amount = _interstate(rate, version) if rate.cell == Rate.Cell.REFERENCE else rate.amount
    return amount and _for_one(amount, rate)


def _for_one(amount: Decimal, rate: Rate) -> Decimal:
    return amount / parse_applicability(rate.applies).units_priced


def _interstate(rate: Rate, version: Version) -> Decimal | None:
    counterpart = version.federal_rates.get(rate.code)
    if counterpart is None:
        return None
    return ZERO if counterpart.cell == Rate.Cell.NO_CHARGE else counterpart.amount


def _ceiling(cap: RateCap, rate: Rate, version: Version) -> Decimal | None:
    if cap.limit == RateCap.Limit.FROZEN:
        return _figure_on(cap.start_date, rate, version)
    if cap.limit == RateCap.Limit.HALFWAY:
        return _halfway(cap, rate, version)
    if cap.limit == RateCap.Limit.AMOUNT:
        return cap.amount
    interstate = _interstate(rate, version)
    return interstate and _for_one(interstate, rate)


def _halfway(cap: RateCap, rate: Rate, version: Version) -> Decimal | None:
    """From the rate of the day before, or from its cap then if that was lower."""
    eve = replace(version, day=cap.start_date - DAY)
    earlier_cap = caps_on(eve.day, version).get(cap.element)
    starts = [_figure_on(eve.day, rate, version), _ceiling(earlier_cap, rate, eve) if earlier_cap else None]
    known = [start for start in starts if start is not None]
    goal = cap.amount or ZERO
    return max(goal, (min(known) + goal) / 2) if known else None


def _figure_on(day: date, rate: Rate, version: Version) -> Decimal | None:
    book = rate_book(version.tariff, rate.issuer.code if rate.issuer else "")
    try:
        price = book.price(rate.code, day)
    except Missing:
        return None
    return price.amount / price.rate.applies.units_priced


def _finding(fact: str, ceiling: Decimal, cap: RateCap, rate: Rate) -> Finding:
    element = cap.get_element_display().lower()
    limit = dollars(ceiling) if ceiling else "zero"
    message = f"{fact}. The cap for “{element}” is {limit} from {cap.start_date} ({cap.citation})."
    return Finding(TOPIC, f"{rate.issuer}: {message}" if rate.issuer else message, rate.revision.sheet)
