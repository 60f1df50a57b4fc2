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
    CALLS = "calls", "charged on each answered call"
    ATTEMPTS = "attempts", "charged on each call, answered or not"
    LNP_QUERIES = "lnp-queries", "charged on each number portability query"
    SHARED = "shared", "a monthly sum that the customers share by their minutes"

    @property
    def unit(self) -> str:
        """As invoice lines store it."""
        match self:
            case Basis.MINUTES:
                return "minute"
            case Basis.QUERIES | Basis.VERTICAL_QUERIES | Basis.LNP_QUERIES:
                return "query"
            case Basis.CALLS:
                return "call"
            case Basis.ATTEMPTS:
                return "attempt"
            case Basis.SHARED:
                return "month"
            case _:
                assert_never(self)

    @property
    def is_toll_free_query(self) -> bool:
        """Whether the toll-free PIU alone splits it, with no local share and no VoIP share."""
        match self:
            case Basis.QUERIES | Basis.VERTICAL_QUERIES:
                return True
            case Basis.MINUTES | Basis.CALLS | Basis.ATTEMPTS | Basis.LNP_QUERIES | Basis.SHARED:
                return False
            case _:
                assert_never(self)

    @property
    def is_for_carrying(self) -> bool:
        """Whether it pays for carrying a call, and not for looking up its number.

        Only such rates tell transit from other calls, and are another company's share of a route.
        """
        match self:
            case Basis.MINUTES | Basis.CALLS | Basis.ATTEMPTS | Basis.SHARED:
                return True
            case Basis.QUERIES | Basis.VERTICAL_QUERIES | Basis.LNP_QUERIES:
                return False
            case _:
                assert_never(self)


class Condition(Word):
    """What must hold for the rate to be charged."""

    TRANSIT = "transit", "only for toll-free transit, which takes no other rate"
    OWN_TANDEM = "own-tandem", "only where the carrier owns the tandem"
    LOCAL = "local", "only for local traffic, which takes no other rate"
    COMMON_LINE = "common-line", "not on WATS, and as if terminating where answer supervision is forwarded"
    SHARED_PORT = "shared-port", "also on direct calls to a remote, and never on directory assistance"


class OwnPiu(Word):
    """The PIU that splits a monthly or one-time charge, where the customer has reported it."""

    ENTRANCE = "piu-entrance", "split by the PIU for entrance facilities"
    DIRECT_TRUNK = "piu-direct-trunk", "split by the PIU for direct-trunked transport"
    LIDB = "piu-lidb", "split by the PIU for LIDB"
    CODE_500 = "piu-500", "split by the PIU for 500 calls"
    CODE_900 = "piu-900", "split by the PIU for 900 calls"


class SegmentKind(Word):
    """The parts of a route that a transport rate is for. One that names none is for all."""

    TANDEM = "to-tandem", "on the way to a tandem"
    HOST = "host-remote", "between a remote and its host"
    HUB = "to-hub", "on the way to a hub"


class Times(Word):
    """What the rate is multiplied by, besides its quantity."""

    MILES = "per-mile", "times airline miles"
    ENDS = "per-end", "times the ends that the carrier owns"
    BILLING_PERCENT = "meet-point", "times the billing percentage"
    PER_100 = "per-100", "the price is for 100"
    PER_1000 = "per-1000", "the price is for 1,000"


class Treatment(Word):
    """How its quantity is found, rounded, discounted or split between jurisdictions."""

    OFF_PEAK = "off-peak", "takes the off-peak discount"
    NEAREST = "nearest", "minutes round to the nearest, not up"
    SPECIAL_ACCESS = "special-access", "wholly intrastate unless certified interstate"
    UNSPLIT = "unsplit", "not split by PIU"
    COUNTED = "counted", "its quantity, such as lines, is loaded each month"
    BY_HAND = "by-hand", "billed by hand, as a one-time charge"
    CAPPED = "capped", "a contract's price may not exceed the competing incumbent's"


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
