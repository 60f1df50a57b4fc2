"""The keys of usage and monthly lines.

A correction finds what was billed by its key, so a key never changes. Its words were once those printed on
the bill. They are spelled here and nowhere else, so that the bill can be reworded.
"""

import re
from datetime import date
from enum import StrEnum
from typing import NamedTuple

from billing.rating.transport import Site
from billing.usage.rules.totals import CallKind

# A key spells a dimension's word as rates do, except for these.
_SPELLINGS = {"fga": "FGA", "fgb": "FGB", "fgc": "FGC"}
# An adjustment's key has another line's inside it.
_USAGE_KEY = re.compile(r"(?P<group>usage\|[^|]*\|[^|]*\|(?P<traffic>[\w-]*)[^|]*)(?:\|[^|]*\|(?P<rate>.*))?")
_SERVICE_KEY = re.compile(r"service\|\d+\|(?P<part>[^|]*)")


class MonthlyPart(StrEnum):
    IN_ADVANCE = "in advance"
    IN_ARREARS = "in arrears"
    PART_MONTH = "part month"
    UNUSED_DAYS = "unused days"
    MINIMUM_PERIOD = "rest of the minimum period"
    TERMINATION_LIABILITY = "termination liability"
    EXEMPTION = "exempt before its certificate came"


def pool_key(site: Site) -> str:
    """The place of offices whose minutes are rounded together at their tandem."""
    miles = "" if site.miles is None else f", {site.miles} mi"
    percent = "" if site.billing_percent == 100 else f", {site.billing_percent.normalize():f}%"
    return f"{site.tandem}{miles}{percent}"


def place_key(place: str, site: Site, *, is_zoned: bool) -> str:
    """An office's calls on a route, and a pool's calls in one zone, are rounded by themselves."""
    if site.route:
        return f"{place}, route {site.route.id}"
    return f"{place}, zone {site.zone}" if is_zoned and site.zone else place


def group_key(day: date, place: str, kind: CallKind) -> str:
    """What the keys of a group's lines begin with."""
    traits = [_SPELLINGS.get(word, word) for word in kind.unusual_words()]
    if kind.is_transit:
        traits.append("transit")
    if kind.is_secondary:
        traits.append("secondary carrier")
    if kind.locality:
        traits.append(kind.locality)
    if kind.service:
        traits.append(kind.service)
    if kind.trunk_group:
        traits.append(f"line {kind.trunk_group}")
    return f"usage|{day}|{place}|{', '.join(traits)}"


def usage_key(group: str, band: str, jurisdiction: str, rate_code: str) -> str:
    return f"{group}|{band}|{jurisdiction}|{rate_code}"


def service_key(service_id: int, part: MonthlyPart, reduction_id: int | None) -> str:
    key = f"service|{service_id}|{part}"
    return key if reduction_id is None else f"{key}|{reduction_id}"


def segment_key(key: str, segment: Site) -> str:
    return f"{key}|{segment.clli} to {segment.tandem}"


def tier_key(jurisdiction: str, rate_code: str, first_day: date, number: int) -> str:
    """`number` tells apart the lines of one tier that begin on one day."""
    return f"tier|{first_day}|{number}|{jurisdiction}|{rate_code}"


def shared_key(jurisdiction: str, rate_code: str, first_day: date) -> str:
    return f"shared|{first_day}|{jurisdiction}|{rate_code}"


def interstate_key(key: str) -> str:
    """That of the interstate share of a monthly or one-time charge."""
    return f"{key}|interstate"


def voip_key(key: str) -> str:
    """That of the VoIP credit on a monthly charge."""
    return f"{key}|voip"


def usage_charged(key: str) -> str:
    """What a usage line's key says besides its day and its place. Empty for any other line's."""
    _, is_usage, rest = key.partition("usage|")
    return rest.split("|", 2)[-1] if is_usage else ""


class UsageParts(NamedTuple):
    group: str
    traffic: str
    rate: str  # with its jurisdiction, and any segment


def usage_parts(key: str) -> UsageParts | None:
    """Those of a usage line's key, or of an adjustment to one."""
    found = _USAGE_KEY.search(key)
    return UsageParts(found["group"], found["traffic"], found["rate"] or "") if found else None


def monthly_part(key: str) -> str:
    """The `MonthlyPart` of a service's line, or of an adjustment to one. Empty for any other line."""
    found = _SERVICE_KEY.search(key)
    return found["part"] if found else ""


def is_own_usage(key: str) -> bool:
    return key.startswith("usage|")


def is_own_service(key: str) -> bool:
    return key.startswith("service|")
