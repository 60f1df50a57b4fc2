"""Calls added up by day: all that rating knows of them."""

from collections.abc import Iterable
from dataclasses import astuple, dataclass, replace
from datetime import date
from fractions import Fraction
from functools import cached_property
from typing import Any, assert_never

from accesstariff.core.values.periods import DAY
from carriers.tariffs.rules.dimensions import Dimension

Origin = tuple[str, int]  # the name of a record's page, and its id

LOCAL = "local"
TOLL = "toll"

ACCESS_CODES = ("500", "700", "900")


@dataclass(frozen=True)
class Seconds:
    """Time on calls, by where the calls lie."""

    intrastate: Fraction = Fraction(0)
    interstate: Fraction = Fraction(0)
    unknown: Fraction = Fraction(0)

    def __add__(self, other: "Seconds") -> "Seconds":
        return Seconds(
            self.intrastate + other.intrastate,
            self.interstate + other.interstate,
            self.unknown + other.unknown,
        )

    def __mul__(self, ratio: Fraction | int) -> "Seconds":
        return Seconds(self.intrastate * ratio, self.interstate * ratio, self.unknown * ratio)

    @cached_property
    def identified(self) -> Fraction:
        return self.intrastate + self.interstate

    @cached_property
    def all(self) -> Fraction:
        return self.identified + self.unknown


@dataclass(frozen=True, order=True)
class CallKind:
    """What a rate can depend on: a word for each `Dimension`, and what else sets calls apart.

    Invoice lines store these, so a new field goes last and has its dimension's usual word as its default.
    """

    traffic: str  # originating, toll-free or terminating
    route: str = "direct"
    feature_group: str = "fgd"
    minute_class: str = "premium"
    lata: str = "interlata"
    is_transit: bool = False
    is_secondary: bool = False  # carried as a secondary exchange carrier
    locality: str = ""  # LOCAL or TOLL, if the calls' exchanges tell
    trunk_group: str = ""  # if a route or one of the account's trunk groups names it
    service: str = ""  # a service access code such as 900, or the use of its lines, such as WATS

    @property
    def direction(self) -> str:
        return "terminating" if self.traffic == "terminating" else "originating"

    @property
    def is_measured_to_wire_center(self) -> bool:
        """In the tariffs that measure any calls so."""
        return self.traffic == "toll-free" or self.service in ("500", "900")

    @property
    def as_recorded(self) -> "CallKind":
        """Without the use of its lines, which call records do not tell."""
        return self if self.service in ("", *ACCESS_CODES) else replace(self, service="")

    def word(self, dimension: Dimension) -> str:
        match dimension:
            case Dimension.TRAFFIC:
                return self.traffic
            case Dimension.ROUTE:
                return self.route
            case Dimension.FEATURE_GROUP:
                return self.feature_group
            case Dimension.MINUTE_CLASS:
                return self.minute_class
            case Dimension.LATA:
                return self.lata
            case _:
                assert_never(dimension)

    def unusual_words(self) -> list[str]:
        """Those that are neither blank nor their dimension's usual one."""
        return [self.word(each) for each in Dimension if self.word(each) not in ("", each.usual)]

    def without(self, dimensions: Iterable[Dimension]) -> "CallKind":
        """Blank in those dimensions, so that calls which differ only there are of one kind."""
        blanks: dict[str, Any] = {dimension.field: "" for dimension in dimensions}
        return replace(self, **blanks)


@dataclass(frozen=True)
class Derivation:
    """How a total came about that is no sum of call records."""

    label: str
    arithmetic: str
    origin: Origin
    is_estimate: bool = False


@dataclass(frozen=True)
class UsageTotal:
    """One account's calls of one kind at one office, on `day` or on days from it that are priced alike."""

    day: date
    office_id: int
    kind: CallKind
    calls: int = 0
    peak: Seconds = Seconds()
    off_peak: Seconds = Seconds()
    queries: int = 0  # every toll-free query, with vertical features or without
    vertical_queries: int = 0
    derived: Derivation | None = None
    answered: int | None = None  # of `calls`; None if that is not known
    lnp_queries: int = 0

    @property
    def minutes(self) -> Fraction:
        return (self.peak.all + self.off_peak.all) / 60

    @property
    def is_estimate(self) -> bool:
        return bool(self.derived and self.derived.is_estimate)


@dataclass(frozen=True)
class CallFilter:
    """The calls behind an invoice line. An empty field means any."""

    account_id: int
    start: date
    end: date  # not included
    office_ids: tuple[int, ...]
    kinds: tuple[CallKind, ...]
    band: str = ""  # peak or off-peak, for calls with some seconds in it; or answered
    only_vertical: bool = False
    only_basic: bool = False
    through_batch: int | None = None  # leaves out calls that were imported after the bill
    only_lnp: bool = False
    tells_access_codes: bool = False  # On older bills, calls to 500, 700 and 900 are like any others.

    @property
    def last(self) -> date:
        return self.end - DAY


@dataclass(frozen=True)
class Counts:
    """What became of the records that were read."""

    accepted: int = 0
    duplicates: int = 0
    suspended: int = 0
    excluded: int = 0

    def __add__(self, other: "Counts") -> "Counts":
        return Counts(*map(sum, zip(astuple(self), astuple(other), strict=True)))

    def __str__(self) -> str:
        return ", ".join(f"{count:,} {name}" for name, count in self.as_json().items())

    @property
    def read(self) -> int:
        return sum(astuple(self))

    def as_json(self) -> dict[str, int]:
        return {"read": self.read, **vars(self)}
