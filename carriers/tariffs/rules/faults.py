"""What can make a tariff's rates bill wrongly. Every way of entering a rate asks here."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import assert_never

from carriers.tariffs.rules.applicability import Applicability, Tier
from carriers.tariffs.rules.dimensions import Dimension
from carriers.tariffs.rules.words import Basis, Condition, OrderRole, Times, Treatment

# What a printed unit counts, by the words that tariffs print.
_COUNTS = {
    "minute": r"min(ute)?s?|mous?",
    "call": r"calls?|messages?|msgs?|set-?ups?",
    "attempt": r"attempts?",
    "query": r"quer(y|ies)|dips?|look-?ups?",
    "second": r"sec(ond)?s?",
    "hour": r"hours?|hrs?",
    "month": r"months?|monthly",
}
_NUMBERS = {"hundred": 100, "thousand": 1000}
# Words by which the names of alternatives differ, as in "Switching, zone 1" and "Switching, zone 2".
_VARIANTS = re.compile(
    r"\d+|[a-z]|i+|ls\d|fg[a-d]|the|and|over|above|first|next|rest|additional|zone|band|tier|area|territory|"
    r"(north|south|east|west)(ern)?|central|urban|suburban|rural|non|premium|transitional|"
    r"orig(inating)?|term(inating)?|(in)?direct|peak|off|day|evening|night|(intra|inter)lata|old|new"
)


@dataclass(frozen=True)
class StatedRate:
    """A rate as a sheet states it, saved or not."""

    sheet: str
    issuer: str  # empty for a rate of all issuing carriers
    code: str
    name: str
    kind: str
    unit: str
    applies: Applicability


@dataclass(frozen=True)
class Fault:
    sheet: str
    issuer: str
    code: str
    field: str  # of the rate, as the editor and a table of rates name it
    cause: str
    is_refused: bool = True  # or else it is pointed out, and the analyst judges

    def __str__(self) -> str:
        whose = f" of {self.issuer}" if self.issuer else ""
        return f"Rate {self.code}{whose}: {self.cause}"


def rate_faults(rates: Sequence[StatedRate]) -> list[Fault]:
    """Those of the rates that are in force together."""
    faults = [fault for rate in rates for fault in own_faults(rate)]
    faults += _stated_twice(rates)
    for issuer in sorted({rate.issuer for rate in rates} - {""}) or [""]:
        billed = _billed_by(issuer, rates)
        faults += _broken_tiers(billed)
        faults += (_as_fault(one, other) for one, other in alternatives(billed))
    return list(dict.fromkeys(faults))


def own_faults(rate: StatedRate) -> list[Fault]:
    """Those that a rate has by itself."""
    found = [
        *(("applies", cause) for cause in _misapplied(rate)),
        *(("unit", cause) for cause in _misprinted(rate)),
    ]
    return [_fault(rate, field, cause) for field, cause in found]


def _fault(rate: StatedRate, field: str, cause: str, *, is_refused: bool = True) -> Fault:
    return Fault(rate.sheet, rate.issuer, rate.code, field, cause, is_refused)


def _billed_by(issuer: str, rates: Sequence[StatedRate]) -> list[StatedRate]:
    """The rates that call records drive for one issuing carrier. Its own replace the shared ones."""
    shared = {rate.code: rate for rate in rates if not rate.issuer}
    own = {rate.code: rate for rate in rates if rate.issuer == issuer}
    return [rate for rate in (shared | own).values() if rate.applies.basis]


def _misapplied(rate: StatedRate) -> Iterator[str]:
    applies = rate.applies
    is_by_hand = Treatment.BY_HAND in applies.treatments
    if applies.is_counted and (rate.kind != "monthly" or applies.basis):
        yield "Only a monthly rate with no basis can have its quantity loaded each month."
    if applies.basis is None:
        if rate.kind == "usage" and not (is_by_hand or applies.has_role(OrderRole.DAILY)):
            yield (
                "A usage rate with no basis would never bill. Say what it is charged on, such as minutes, "
                "or mark it as billed by hand (by-hand)."
            )
        elif applies.tier or applies.zones or applies.is_local:
            yield (
                "Tiers, zones and local traffic are for rates that are charged on calls, and this "
                "has no basis."
            )
        return
    if is_by_hand:
        yield "It has a basis, so the calls bill it. It cannot also be billed by hand."
    if applies.basis is Basis.SHARED:
        if rate.kind not in ("usage", "monthly"):
            yield f"A shared sum is a monthly rate, and this is {rate.kind}."
        if applies.tier or applies.times or applies.is_transmission or applies.conditions:
            yield "A shared sum takes no tier, multiplier, mileage or condition."
    elif rate.kind != "usage":
        yield f"It is {applies.basis.meaning}, so it must be a usage rate, not {rate.kind}."


def _misprinted(rate: StatedRate) -> Iterator[str]:
    """Where the printed unit says one thing, and the bill would do another."""
    applies = rate.applies
    basis = applies.basis
    unit = rate.unit.lower().replace(",", "")
    words = re.findall(r"set-?ups?|look-?ups?|[a-z]+|\d+", unit)
    if basis is None:
        return
    printed = f"The unit is “{rate.unit}”, but"
    counted = [
        noun for noun, pattern in _COUNTS.items() if any(re.fullmatch(pattern, word) for word in words)
    ]
    if counted and not _units_of(basis).intersection(counted):
        yield f"{printed} the rate is {basis.meaning}."
    if basis is Basis.CALLS and "attempt" in counted:
        yield f"{printed} the rate is {basis.meaning}."
    many = _how_many(words)
    if words and many != applies.units_priced:
        advice = f"Mark it as a price for {many:,} (per-{many})." if many in (100, 1000) else "Mend either."
        yield f"{printed} the price would be billed for each {applies.units_priced:,}. {advice}"
    if {"mile", "miles", "mi"}.intersection(words) and Times.MILES not in applies.times:
        yield f"{printed} the rate is not multiplied by miles (per-mile)."


def _units_of(basis: Basis) -> set[str]:
    match basis:
        case Basis.MINUTES | Basis.CALLS | Basis.SHARED:
            return {basis.unit}
        case Basis.ATTEMPTS | Basis.QUERIES | Basis.VERTICAL_QUERIES | Basis.LNP_QUERIES:
            return {basis.unit, "call"}  # A call makes one attempt, and one query at most.
        case _:
            assert_never(basis)


def _how_many(words: Sequence[str]) -> int:
    """The number in a unit such as "100 minutes" or "one thousand calls". "800 query" has none."""
    many = 1
    for word, following in zip(words, [*words[1:], ""], strict=False):
        if word in _NUMBERS:
            many *= _NUMBERS[word]
        elif word.isdecimal() and word != "800" and following not in ("yy", "xx"):
            many *= int(word)
    return many


def _stated_twice(rates: Sequence[StatedRate]) -> Iterator[Fault]:
    homes = defaultdict(list)
    for rate in rates:
        homes[rate.code, rate.issuer].append(rate)
    for twins in homes.values():
        if len(twins) > 1:
            sheets = " and ".join(sorted(rate.sheet for rate in twins))
            cause = f"It is on {sheets}. Keep it on one: to move it, first take it off the old one."
            yield _fault(max(twins, key=lambda rate: rate.sheet), "rate", cause)


def _broken_tiers(rates: Iterable[StatedRate]) -> Iterator[Fault]:
    """Tiers belong together if their other words are the same. The size of the unit is not one of those."""
    ladders = defaultdict(list)
    for rate in rates:
        if rate.applies.tier:
            ladders[ladder_of(rate.applies)].append(rate)
    for ladder in ladders.values():
        if cause := tier_fault([rate.applies.tier for rate in ladder if rate.applies.tier]):
            codes = ", ".join(sorted(rate.code for rate in ladder))
            yield _fault(min(ladder, key=lambda rate: rate.code), "applies", f"The tiers of {codes} {cause}.")


def ladder_of(applies: Applicability) -> Applicability:
    """What the tiers of one charge have in common."""
    times = tuple(each for each in applies.times if each not in (Times.PER_100, Times.PER_1000))
    return replace(applies, tier=None, times=times)


def tier_fault(tiers: Sequence[Tier]) -> str:
    """Empty if one tier begins wherever another ends, from the first unit on. Ladders may coincide."""
    begins = Counter(tier.over for tier in tiers)
    ends = Counter(tier.up_to for tier in tiers if tier.up_to is not None)
    if not begins[0]:
        return f"leave a gap below {min(begins):,}"
    for edge in sorted((begins.keys() | ends.keys()) - {0}):
        if begins[edge] > ends[edge]:
            return f"overlap above {edge:,}"
        if begins[edge] < ends[edge]:
            is_covered = any(tier.over <= edge < (tier.up_to or edge + 1) for tier in tiers)
            return f"overlap below {edge:,}" if is_covered else f"leave a gap above {edge:,}"
    return ""


def alternatives(rates: Iterable[StatedRate]) -> Iterator[tuple[StatedRate, StatedRate]]:
    """The pairs of usage rates that look alike, and that can cover the same call."""
    for one, other in combinations(rates, 2):
        if one.code != other.code and _look_alike(one, other) and _cover_the_same(one.applies, other.applies):
            yield one, other


def _as_fault(one: StatedRate, other: StatedRate) -> Fault:
    assert one.applies.basis
    cause = (
        f"It and {one.code} look like alternatives, yet both are charged on the same "
        f"{one.applies.basis.unit}. If only one should be, limit each by zone, tier or kind of call."
    )
    return _fault(other, "applies", cause, is_refused=False)


def _look_alike(one: StatedRate, other: StatedRate) -> bool:
    zones = {word for rate in (one, other) for zone in rate.applies.zones for word in zone.split("-")}

    def stem(text: str) -> list[str]:
        words = re.findall(r"[a-z0-9]+", text.lower())
        return [word for word in words if word not in zones and not _VARIANTS.fullmatch(word)]

    return stem(one.name) == stem(other.name) or stem(one.code) == stem(other.code) != []


def _cover_the_same(one: Applicability, other: Applicability) -> bool:
    """Whether some call takes both, counted in the same way."""
    if one.basis != other.basis or ladder_of(one).times != ladder_of(other).times:
        return False
    for condition in (Condition.TRANSIT, Condition.LOCAL):
        if (condition in one.conditions) != (condition in other.conditions):
            return False
    if one.tier and other.tier and not _tiers_meet(one.tier, other.tier):
        return False
    if one.band and other.band and not (one.band.start in other.band or other.band.start in one.band):
        return False
    limits = [(one.zones, other.zones), (one.segments, other.segments)]
    words = [(one.named(dimension), other.named(dimension)) for dimension in Dimension]
    return all(not a or not b or set(a) & set(b) for a, b in (*limits, *words))


def _tiers_meet(one: Tier, other: Tier) -> bool:
    lower, upper = sorted((one, other), key=lambda tier: tier.over)
    return lower.up_to is None or upper.over < lower.up_to
