"""A rate's `applies` text, parsed: what it counts, when it is charged, and what multiplies it."""

import re
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple, TypeVar

from carriers.directory.rules.zones import zone_name
from carriers.tariffs.rules.dimensions import Dimension
from carriers.tariffs.rules.words import (
    LABOR_TIMES,
    Basis,
    Condition,
    OrderRole,
    OwnPiu,
    SegmentKind,
    Times,
    Treatment,
    Word,
)

W = TypeVar("W", bound=Word)


def _meanings(words: Iterable[Word]) -> dict[str, str]:
    return {word.text: word.meaning for word in words}


# The editor's groups of tick boxes: a title, and each word with its meaning.
GROUPS = {
    "Basis": _meanings(Basis),
    **{dimension.title: dimension.meanings for dimension in Dimension},
    "How it is charged": _meanings([*Condition, *Times, *Treatment]),
    "Part of the route": _meanings(SegmentKind),
    "Labor time": LABOR_TIMES,
    "Orders": _meanings(OrderRole),
    "Jurisdiction": _meanings(OwnPiu),
}
# Those that the editor offers only for usage rates, and only for the others.
GROUPS_FOR_CALLS = (
    "Part of the route",
    *(each.title for each in Dimension if each is not Dimension.FEATURE_GROUP),
)
GROUPS_FOR_ORDERS = ("Labor time", "Orders", "Jurisdiction")
WORDS = {word: meaning for words in GROUPS.values() for word, meaning in words.items()}

# An example of each word that carries a number or a code.
PATTERNS = {
    "miles-8-25": "over 8 and up to 25 miles; also miles-0 and miles-over-50",
    "zone-east": "only at offices in the zone east",
    "tier-0-5000": "the first 5,000 of a month; also tier-5000-20000 and tier-over-20000",
    "minimum-3": "a minimum period of 3 months",
    "term-36": "the price or discount for a term of 36 months",
    "channels-24": "carries 24 voice-grade channels",
    "item-ef-ds1": "ordered together with the rate ef-ds1, and with all others that name this item",
}

_FARTHEST = 10**6
_BAND = re.compile(r"miles-(?:0|over-(?P<above>\d{1,5})|(?P<over>\d{1,5})-(?P<up_to>\d{1,5}))")
_MINIMUM = re.compile(r"minimum-(0|[1-9]\d{0,3})")
_TERM = re.compile(r"term-([1-9]\d{0,3})")
_CHANNELS = re.compile(r"channels-([1-9]\d{0,4})")
_ITEM = re.compile(r"item-([\w-]{1,64})")
_ZONE = re.compile(r"zone-([\w-]{1,40})")
_TIER = re.compile(r"tier-(?:over-(?P<above>\d{1,12})|(?P<over>\d{1,12})-(?P<up_to>\d{1,12}))")
_COMMA_IN_A_NUMBER = re.compile(r"(?<=\d),(?=\d{3}\b)")


class Tier(NamedTuple):
    """The units of a billed period that a graduated rate is for."""

    over: int
    up_to: int | None  # None for all the rest

    def __str__(self) -> str:
        if self.up_to is None:
            return f"those over {self.over:,} in a period"
        if self.over == 0:
            return f"the first {self.up_to:,} in a period"
        return f"those over {self.over:,} and up to {self.up_to:,} in a period"


@dataclass(frozen=True)
class Applicability:
    """Set words are in the order of their declaration, however they were typed."""

    basis: Basis | None = None  # None if call records do not drive the rate
    dimension_words: frozenset[str] = frozenset()
    conditions: tuple[Condition, ...] = ()
    band: range | None = None  # of miles
    times: tuple[Times, ...] = ()
    treatments: tuple[Treatment, ...] = ()
    order_roles: tuple[OrderRole, ...] = ()
    labor_times: tuple[str, ...] = ()
    minimum_months: int | None = None
    term_months: int | None = None
    channels: int = 1
    items: tuple[str, ...] = ()
    zones: tuple[str, ...] = ()
    tier: Tier | None = None
    segments: tuple[SegmentKind, ...] = ()
    own_piu: OwnPiu | None = None

    def named(self, dimension: Dimension) -> list[str]:
        """The words of `dimension` to which the rate is limited. None means that it applies to all."""
        return [word for word in dimension.meanings if word in self.dimension_words]

    def allows(self, dimension: Dimension, word: str) -> bool:
        return word in self.dimension_words or not self.named(dimension)

    def allows_zone(self, zone: str) -> bool:
        return zone in self.zones or not self.zones

    def allows_segment(self, kind: SegmentKind) -> bool:
        return kind in self.segments or not self.segments

    def allows_labor_time(self, time: str) -> bool:
        return time in self.labor_times or not self.labor_times

    def has_role(self, *roles: OrderRole) -> bool:
        """Whether it has any of them."""
        return any(role in self.order_roles for role in roles)

    @cached_property
    def is_transmission(self) -> bool:
        """Whether its charge depends on the route's miles, ends or billing percentage."""
        of_route = (Times.MILES, Times.ENDS, Times.BILLING_PERCENT)
        return self.band is not None or bool(self.segments) or any(each in of_route for each in self.times)

    @property
    def units_priced(self) -> int:
        """How many units the printed price is for."""
        if Times.PER_1000 in self.times:
            return 1000
        return 100 if Times.PER_100 in self.times else 1

    @property
    def is_local(self) -> bool:
        return Condition.LOCAL in self.conditions

    @property
    def is_counted(self) -> bool:
        """Whether it is charged on a quantity that is loaded each month."""
        return Treatment.COUNTED in self.treatments

    @property
    def is_special_access(self) -> bool:
        return Treatment.SPECIAL_ACCESS in self.treatments

    @property
    def is_split(self) -> bool:
        """Whether a PIU divides it."""
        return not self.is_special_access and Treatment.UNSPLIT not in self.treatments

    @property
    def piu_scope(self) -> str:
        """Empty if it takes the PIU of all facilities."""
        return self.own_piu.text.removeprefix("piu-") if self.own_piu else ""

    def __str__(self) -> str:
        text = "; ".join(phrase for phrase in self._phrases() if phrase)
        traffic = Dimension.TRAFFIC.meanings
        text = text.replace(f"{traffic['originating']} or {traffic['toll-free']}", "all originating calls")
        return text[:1].upper() + text[1:]

    def _phrases(self) -> Iterator[str]:
        if self.basis:
            yield self.basis.meaning
        for dimension in Dimension:
            yield " or ".join(dimension.meanings[word] for word in self.named(dimension))
        yield ", ".join(word.meaning for word in (*self.conditions, *self.times, *self.treatments))
        yield " or ".join(kind.meaning for kind in self.segments)
        if self.own_piu:
            yield self.own_piu.meaning
        if self.zones:
            yield f"in zone {' or '.join(self.zones)}"
        if self.tier:
            yield str(self.tier)
        yield " or ".join(LABOR_TIMES[time] for time in self.labor_times)
        yield ", ".join(role.meaning for role in self.order_roles)
        if self.band is not None:
            yield _band_in_words(self.band)
        if self.minimum_months is not None:
            yield f"a {self.minimum_months}-month minimum"
        if self.term_months:
            yield f"a {self.term_months}-month term"
        if self.channels > 1:
            yield f"carries {self.channels} channels"
        if self.items:
            yield f"ordered with {' or '.join(self.items)}"


@cache
def parse_applicability(text: str) -> Applicability:
    """Raises ValueError for an unknown word, a band or tier that runs backwards, or words that clash."""
    words = set()
    band = None
    minimum_months = None
    term_months = None
    channels = 1
    items = []
    zones = set()
    tiers = set()
    for word in _COMMA_IN_A_NUMBER.sub("", text).lower().replace(",", " ").split():
        if word in WORDS:
            words.add(word)
        elif match := _BAND.fullmatch(word):
            band = _band(match)
        elif match := _MINIMUM.fullmatch(word):
            minimum_months = int(match[1])
        elif match := _TERM.fullmatch(word):
            term_months = int(match[1])
        elif match := _CHANNELS.fullmatch(word):
            channels = int(match[1])
        elif match := _ITEM.fullmatch(word):
            items.append(match[1])
        elif match := _ZONE.fullmatch(word):
            zones.add(zone_name(match[1]))
        elif match := _TIER.fullmatch(word):
            tiers.add(_tier(match))
        else:
            raise ValueError(f"“{word}” is not one of: {', '.join(WORDS | PATTERNS)}.")
    bases = _typed(Basis, words)
    if len(bases) > 1:
        raise ValueError(f"Give only one of: {', '.join(basis.text for basis in Basis)}.")
    own_pius = _typed(OwnPiu, words)
    if len(own_pius) > 1:
        raise ValueError(f"Give only one of: {', '.join(each.text for each in OwnPiu)}.")
    if len(tiers) > 1:
        raise ValueError("Give each tier a rate of its own.")
    if {Times.PER_100.text, Times.PER_1000.text} <= words:
        raise ValueError("A price is for 100 or for 1,000, not both.")
    of_dimensions = frozenset(word for dimension in Dimension for word in dimension.meanings)
    return Applicability(
        basis=bases[0] if bases else None,
        dimension_words=of_dimensions & words,
        conditions=_typed(Condition, words),
        band=band,
        times=_typed(Times, words),
        treatments=_typed(Treatment, words),
        order_roles=_typed(OrderRole, words),
        labor_times=tuple(time for time in LABOR_TIMES if time in words),
        minimum_months=minimum_months,
        term_months=term_months,
        channels=channels,
        items=tuple(items),
        zones=tuple(sorted(zones)),
        tier=tiers.pop() if tiers else None,
        segments=_typed(SegmentKind, words),
        own_piu=own_pius[0] if own_pius else None,
    )


def _typed(kind: type[W], words: Collection[str]) -> tuple[W, ...]:
    return tuple(word for word in kind if word.text in words)


def _band(match: re.Match[str]) -> range:
    if match["above"]:
        return range(int(match["above"]) + 1, _FARTHEST)
    if not match["over"]:
        return range(1)  # miles-0
    band = range(int(match["over"]) + 1, int(match["up_to"]) + 1)
    if not band:
        raise ValueError(f"“{match[0]}” must go from fewer miles to more.")
    return band


def _tier(match: re.Match[str]) -> Tier:
    if match["above"]:
        return Tier(int(match["above"]), None)
    if int(match["over"]) >= int(match["up_to"]):
        raise ValueError(f"“{match[0]}” must go from fewer units to more.")
    return Tier(int(match["over"]), int(match["up_to"]))


def _band_in_words(band: range) -> str:
    if band.start == 0:
        return "0 miles"
    if band.stop == _FARTHEST:
        return f"over {band.start - 1} miles"
    return f"over {band.start - 1} and up to {band.stop - 1} miles"
