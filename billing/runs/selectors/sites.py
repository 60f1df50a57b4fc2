"""Offices and their routes, as rating reads them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date

from accesstariff.core.values.periods import DAY
from billing.rating.transport import Route as RouteTaken
from billing.rating.transport import Site
from billing.usage.rules.totals import UsageTotal
from carriers.directory.models import Office, Route, Segment
from carriers.directory.rules.mileage import airline_miles


def site_on(office: Office, day: date) -> Site:
    """The office as it stood on `day`: its zone, its tandem, the miles to it, and its billing percentage."""
    homing = office.homing_on(day)
    tandem = homing.tandem
    if tandem is None:
        return Site(office.pk, office.clli, zone=homing.zone)
    is_own = tandem.carrier_id == office.carrier_id
    miles = _miles(office, tandem, day)
    return Site(office.pk, office.clli, tandem.clli, is_own, miles, homing.billing_percent, zone=homing.zone)


def route_dates(routes: Iterable[Route]) -> set[date]:
    """The days on which one begins, and those after one ends."""
    return {
        day for route in routes for day in (route.start_date, route.end_date and route.end_date + DAY) if day
    }


def layout_on(office: Office, routes: Sequence[Route], day: date) -> object:
    """All that prices the office's transport, only to be compared with another day's."""
    return site_on(office, day), [route_on(route, office, day) for route in routes if route.is_in_force(day)]


def by_route(
    office: Office, routes: Sequence[Route], day: date, totals: Iterable[UsageTotal], customer_id: int
) -> Iterator[tuple[Site, tuple[UsageTotal, ...]]]:
    """A customer's totals at the office, by the way that their calls take."""
    in_force = [route for route in routes if route.is_in_force(day)]
    taken: dict[Route | None, list[UsageTotal]] = defaultdict(list)
    for total in totals:
        fitting = [
            each for each in in_force if each.carries(total.kind.route, total.kind.trunk_group, customer_id)
        ]
        taken[max(fitting, key=lambda route: route.precedence) if fitting else None].append(total)
    site = site_on(office, day)
    for route, own in taken.items():
        yield replace(site, route=route_on(route, office, day)) if route else site, tuple(own)


def route_on(route: Route, office: Office, day: date) -> RouteTaken:
    return RouteTaken(
        route.pk, route.name, tuple(_segment_on(each, office, day) for each in route.segments.all())
    )


def _segment_on(segment: Segment, office: Office, day: date) -> Site:
    here = segment.from_office
    there = segment.to_office
    is_ours = segment.owner_id in (None, office.carrier_id)
    return Site(
        office_id=here.pk,
        clli=here.clli,
        tandem=there.clli,
        owns_office=here.carrier_id == office.carrier_id,
        owns_tandem=there.carrier_id == office.carrier_id,
        miles=_miles(here, there, day) if segment.miles is None else segment.miles,
        billing_percent=segment.billing_percent if is_ours else 100 - segment.billing_percent,
        kind=segment.kind,
        route_id=segment.route_id,
    )


def _miles(one: Office, other: Office, day: date) -> int | None:
    here = one.homing_on(day).coordinates
    there = other.homing_on(day).coordinates
    return airline_miles(here, there) if here and there else None
