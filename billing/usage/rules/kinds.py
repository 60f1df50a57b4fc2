"""What sort of call a record is, packed into one small number so that millions group quickly."""

from enum import IntFlag
from functools import cache

from billing.usage.rules.totals import CallKind


class Mark(IntFlag):
    """With no mark, a call is originating, direct, premium Feature Group D. The values are stored.

    Adding up calls gives them ten bits.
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
    "query": {0: "|basic|none", Mark.VERTICAL: "vertical|verticalfeature|verticalfeatures"},
}
_GROUPS = {Mark.FGA: "fga", Mark.FGB: "fgb", Mark.FGC: "fgc"}
_TRAFFIC = {Mark.TERMINATING: "terminating", Mark.TOLL_FREE: "toll-free"}


@cache
def call_kind(marks: int) -> CallKind:
    return CallKind(
        traffic=next((word for mark, word in _TRAFFIC.items() if marks & mark), "originating"),
        route="tandem" if marks & Mark.TANDEM else "direct",
        feature_group=next((word for mark, word in _GROUPS.items() if marks & mark), "fgd"),
        minute_class="non-premium" if marks & Mark.NON_PREMIUM else "premium",
        lata="intralata" if marks & Mark.INTRALATA else "interlata",
        is_transit=bool(marks & Mark.TRANSIT),
    )
