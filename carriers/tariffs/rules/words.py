"""The set words of a rate's `applies` text, by type. Their spelling is stored, and never changes.

The words for kinds of calls are in `dimensions`.
"""

from enum import Enum
from typing import assert_never


class Word(Enum):
    """Each gives its spelling, and its meaning as the editor and the sheet show it."""

    def __init__(self, text: str, meaning: str) -> None:
        self.text = text
        self.meaning = meaning


class Basis(Word):
    """What a usage rate counts.

    Code that treats bases differently uses a `match` that ends in `assert_never`, so that mypy names it when
    one is added.
    """

    MINUTES = "minutes", "charged on each access minute"
    QUERIES = "queries", "charged on each basic toll-free query"
    VERTICAL_QUERIES = "vertical-queries", "charged on each vertical-feature query"

    @property
    def unit(self) -> str:
        """As invoice lines store it."""
        match self:
            case Basis.MINUTES:
                return "minute"
            case Basis.QUERIES | Basis.VERTICAL_QUERIES:
                return "query"
            case _:
                assert_never(self)

    @property
    def is_for_carrying(self) -> bool:
        """Whether it pays for carrying a call, and not for looking up its number.

        Only such rates tell transit from other calls, and are another company's share of a route.
        """
        match self:
            case Basis.MINUTES:
                return True
            case Basis.QUERIES | Basis.VERTICAL_QUERIES:
                return False
            case _:
                assert_never(self)


class Condition(Word):
    """What must hold for the rate to be charged."""

    TRANSIT = "transit", "only for toll-free transit, which takes no other rate"
    OWN_TANDEM = "own-tandem", "only where the carrier owns the tandem"


class Times(Word):
    """What the rate is multiplied by, besides its quantity."""

    MILES = "per-mile", "times airline miles"
    ENDS = "per-end", "times the ends that the carrier owns"
    BILLING_PERCENT = "meet-point", "times the billing percentage"


class Treatment(Word):
    """How its quantity is rounded, discounted or split between jurisdictions."""

    OFF_PEAK = "off-peak", "takes the off-peak discount"
    NEAREST = "nearest", "minutes round to the nearest, not up"
    SPECIAL_ACCESS = "special-access", "wholly intrastate unless certified interstate"
    UNSPLIT = "unsplit", "not split by PIU"


class OrderRole(Word):
    """The part that the rate plays in an order or a service."""

    TRUNKS = "trunks", "charged on each line or trunk of an order"
    FIRST = "first", "only for the first trunk or half hour"
    ADDITIONAL = "additional", "for each trunk or half hour after the first"
    MOVE = "move", "the item's own price for a move"
    REARRANGEMENT = "rearrangement", "the item's own price for a rearrangement"
    STAND_IN = "stand-in", "stands for the item's installation charge in a cancellation or rearrangement"
    DAILY = "daily", "the item's price for a day of part-time service"
    DEDICATED = "dedicated", "earns outage credit as special access does"
    SURCHARGED = "surcharged", "a termination that bears the special access surcharge"
    SURCHARGE = "surcharge", "ends with an exemption certificate"
    TERM_PLAN = "term-plan", "may take a term discount"
    ENGINEERING = "engineering", "labor that has no call-out minimum, and may not run far over its estimate"


# Jobs store their minutes under these words, so they stay plain text.
LABOR_TIMES = {"basic-time": "basic time", "overtime": "overtime", "premium-time": "premium time"}
