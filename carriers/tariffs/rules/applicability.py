"""Which calls and orders a rate applies to, and how it is multiplied: a few set words on each rate."""

import re
from dataclasses import dataclass
from functools import cache, cached_property

# A rate that names none of a set's words applies to all of that set.
TRAFFIC = {
    "originating": "originating calls other than toll-free",
    "toll-free": "originating toll-free calls",
    "terminating": "terminating calls",
}
ROUTES = {"direct": "the direct route", "tandem": "the tandem route"}
FEATURE_GROUPS = {f"fg{letter}": f"Feature Group {letter.upper()}" for letter in "abcd"}
CLASSES = {"premium": "premium minutes", "non-premium": "non-premium minutes"}
LATAS = {"intralata": "calls marked intraLATA", "interlata": "all other calls"}
BASES = {
    "minutes": "charged on each access minute",
    "queries": "charged on each basic toll-free query",
    "vertical-queries": "charged on each vertical-feature query",
}
MODIFIERS = {
    "transit": "only for toll-free transit, which takes no other rate",
    "own-tandem": "only where the carrier owns the tandem",
    "per-mile": "times airline miles",
    "per-end": "times the ends that the carrier owns",
    "meet-point": "times the billing percentage",
    "off-peak": "takes the off-peak discount",
    "nearest": "minutes round to the nearest, not up",
    "special-access": "wholly intrastate unless certified interstate",
    "unsplit": "not split by PIU",
}
LABOR_TIMES = {"basic-time": "basic time", "overtime": "overtime", "premium-time": "premium time"}
ORDERING = {
    "trunks": "charged on each line or trunk of an order",
    "first": "only for the first trunk or half hour",
    "additional": "for each trunk or half hour after the first",
    "move": "the item's own price for a move",
    "rearrangement": "the item's own price for a rearrangement",
    "stand-in": "stands for the item's installation charge in a cancellation or rearrangement",
    "daily": "the item's price for a day of part-time service",
    "dedicated": "earns outage credit as special access does",
    "surcharged": "a termination that bears the special access surcharge",
    "surcharge": "ends with an exemption certificate",
    "term-plan": "may take a term discount",
    "engineering": "labor that has no call-out minimum, and may not run far over its estimate",
}
GROUPS = {
    "Basis": BASES,
    "Traffic": TRAFFIC,
    "Route": ROUTES,
    "Feature group": FEATURE_GROUPS,
    "Class": CLASSES,
    "LATA": LATAS,
    "How it is charged": MODIFIERS,
    "Labor time": LABOR_TIMES,
    "Orders": ORDERING,
}
WORDS = {word: meaning for words in GROUPS.values() for word, meaning in words.items()}
PATTERNS = {
    "miles-8-25": "over 8 and up to 25 miles; also miles-0 and miles-over-50",
    "minimum-3": "a minimum period of 3 months",
    "term-36": "the price or discount for a term of 36 months",
    "channels-24": "carries 24 voice-grade channels",
    "item-ef-ds1": "ordered together with the rate ef-ds1, and with all others that name this item",
}

_FARTHEST = 10**6
_BAND = re.compile(r"miles-(?:0|over-(?P<above>\d{1,5})|(?P<over>\d{1,5})-(?P<up_to>\d{1,5}))")
_COUNT = re.compile(r"(minimum|term|channels)-((?<=minimum-)0|[1-9]\d{0,3})")
_ITEM = re.compile(r"item-([\w-]{1,64})")


@dataclass(frozen=True)
class Applicability:
    words: frozenset[str] = frozenset()
    band: range | None = None
    minimum_months: int | None = None
    term_months: int | None = None
    channels: int = 1
    items: tuple[str, ...] = ()

    def __contains__(self, word: str) -> bool:
        return word in self.words

    def __str__(self) -> str:
        parts = [
            (", " if words in (MODIFIERS, ORDERING) else " or ").join(
                words[word] for word in words if word in self
            )
            for words in GROUPS.values()
        ]
        if self.band is not None:
            up_to = f" and up to {self.band.stop - 1}" if self.band.stop < _FARTHEST else ""
            parts.append(f"over {self.band.start - 1}{up_to} miles" if self.band.start else "0 miles")
        if self.minimum_months is not None:
            parts.append(f"a {self.minimum_months}-month minimum")
        if self.term_months:
            parts.append(f"a {self.term_months}-month term")
        if self.channels > 1:
            parts.append(f"carries {self.channels} channels")
        if self.items:
            parts.append(f"ordered with {' or '.join(self.items)}")
        text = "; ".join(filter(None, parts))
        text = text.replace(f"{TRAFFIC['originating']} or {TRAFFIC['toll-free']}", "all originating calls")
        return text[:1].upper() + text[1:]

    def allows(self, word: str, among: dict[str, str]) -> bool:
        return word in self.words or self.words.isdisjoint(among)

    @cached_property
    def basis(self) -> str:
        """What calls are counted in for this rate, or "" if call records do not drive it."""
        return next((word for word in BASES if word in self.words), "")

    @property
    def is_transmission(self) -> bool:
        return self.band is not None or not self.words.isdisjoint({"per-mile", "per-end", "meet-point"})


@cache
def parse_applicability(text: str) -> Applicability:
    words = set()
    band = None
    counts = {}
    items = []
    for word in text.lower().replace(",", " ").split():
        if word in WORDS:
            words.add(word)
        elif match := _BAND.fullmatch(word):
            if not (band := _band(match)):
                raise ValueError(f"“{word}” must go from fewer miles to more.")
        elif match := _COUNT.fullmatch(word):
            counts[match[1]] = int(match[2])
        elif match := _ITEM.fullmatch(word):
            items.append(match[1])
        else:
            raise ValueError(f"“{word}” is not one of: {', '.join(WORDS | PATTERNS)}.")
    if len(words & BASES.keys()) > 1:
        raise ValueError(f"Give only one of: {', '.join(BASES)}.")
    return Applicability(
        frozenset(words),
        band,
        counts.get("minimum"),
        counts.get("term"),
        counts.get("channels", 1),
        tuple(items),
    )


def _band(match: re.Match[str]) -> range:
    if match["above"]:
        return range(int(match["above"]) + 1, _FARTHEST)
    return range(int(match["over"]) + 1, int(match["up_to"]) + 1) if match["over"] else range(1)
