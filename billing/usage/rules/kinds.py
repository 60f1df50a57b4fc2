"""What sort of call a record is, packed into one small number so that millions group quickly."""

from enum import IntFlag
from functools import cache
from typing import assert_never

from billing.usage.rules.totals import LOCAL, TOLL, CallKind
from carriers.tariffs.rules.dimensions import Dimension

# How many marks there can be. Parquet files hold 16 bits, and a daily total's small integer holds 15.
MARK_BITS = 15


class Mark(IntFlag):
    """With no mark, a call is originating, direct, premium Feature Group D.

    The values are stored, so a new mark takes the next bit, and calls that were read before it lack it.
    """

    TERMINATING = 1
    TANDEM = 2
    FGA = 4
    FGB = 8
    FGC = 16
    NON_PREMIUM = 32
    INTRALATA = 64
    TRANSIT = 128
    VERTICAL = 256
    TOLL_FREE = 512
    LNP = 1024  # It had a portability query.
    LOCAL = 2048  # Its exchanges show it to be local, for an account that tells local calls so.
    TOLL = 4096  # They show that it is not.
    TO_700 = 8192
    TO_900 = 16384
    TO_500 = TO_700 | TO_900  # No call has both, and no bit is left.


ACCESS_CODE_MARKS = {"500": Mark.TO_500, "700": Mark.TO_700, "900": Mark.TO_900}


# The words that a column may hold, without case, spaces or punctuation. An empty cell is "".
WORDS: dict[str, dict[int, str]] = {
    "direction": {0: "o|orig|originating", Mark.TERMINATING: "t|term|terminating"},
    "route": {0: "direct|d", Mark.TANDEM: "tandem|t|indirect"},
    "feature_group": {
        0: "|d|fgd|featuregroupd",
        Mark.FGA: "a|fga|featuregroupa",
        Mark.FGB: "b|fgb|featuregroupb",
        Mark.FGC: "c|fgc|featuregroupc",
    },
    "premium": {0: "|premium|yes|y|true|1", Mark.NON_PREMIUM: "nonpremium|transitional|no|n|false|0"},
    "lata": {0: "|interlata|inter", Mark.INTRALATA: "intralata|intra"},
    "transit": {0: "|no|n|false|0", Mark.TRANSIT: "yes|y|true|1|transit"},
    "query": {
        0: "|basic|none",
        Mark.VERTICAL: "vertical|verticalfeature|verticalfeatures",
        Mark.LNP: "lnp|lnpquery|portability|numberportability",
    },
}


@cache
def call_kind(marks: int, trunk_group: str = "") -> CallKind:
    words = {dimension.field: _word(dimension, marks) for dimension in Dimension}
    locality = {Mark.LOCAL: LOCAL, Mark.TOLL: TOLL}.get(Mark(marks) & (Mark.LOCAL | Mark.TOLL), "")
    is_transit = bool(marks & Mark.TRANSIT)
    service = next((code for code, mark in ACCESS_CODE_MARKS.items() if marks & Mark.TO_500 == mark), "")
    return CallKind(
        **words,
        is_transit=is_transit,
        is_secondary=False,
        locality=locality,
        trunk_group=trunk_group,
        service=service,
    )


def _word(dimension: Dimension, marks: int) -> str:
    def first_marked(words: dict[Mark, str], otherwise: str) -> str:
        return next((word for mark, word in words.items() if marks & mark), otherwise)

    match dimension:
        case Dimension.TRAFFIC:
            return first_marked({Mark.TERMINATING: "terminating", Mark.TOLL_FREE: "toll-free"}, "originating")
        case Dimension.ROUTE:
            return first_marked({Mark.TANDEM: "tandem"}, "direct")
        case Dimension.FEATURE_GROUP:
            return first_marked({Mark.FGA: "fga", Mark.FGB: "fgb", Mark.FGC: "fgc"}, "fgd")
        case Dimension.MINUTE_CLASS:
            return first_marked({Mark.NON_PREMIUM: "non-premium"}, "premium")
        case Dimension.LATA:
            return first_marked({Mark.INTRALATA: "intralata"}, "interlata")
        case _:
            assert_never(dimension)
