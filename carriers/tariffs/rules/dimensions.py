"""The ways in which calls differ that a rate can depend on.

This one list serves the parser of `applies`, the editor, the grouping of minutes and the keys of lines.
"""

from enum import Enum


class Dimension(Enum):
    """A call has one of a dimension's words. A rate that names none of them applies to all.

    Each gives its title, its usual word, and what each word means. Bills and the keys of their lines leave
    the usual word unsaid, so it never changes. Nor does the order here: add a dimension at the end.
    """

    TRAFFIC = (
        "Traffic",
        None,
        {
            "originating": "originating calls other than toll-free",
            "toll-free": "originating toll-free calls",
            "terminating": "terminating calls",
        },
    )
    ROUTE = "Route", None, {"direct": "the direct route", "tandem": "the tandem route"}
    FEATURE_GROUP = (
        "Feature group",
        "fgd",
        {
            "fga": "Feature Group A",
            "fgb": "Feature Group B",
            "fgc": "Feature Group C",
            "fgd": "Feature Group D",
        },
    )
    MINUTE_CLASS = "Class", "premium", {"premium": "premium minutes", "non-premium": "non-premium minutes"}
    LATA = "LATA", "interlata", {"intralata": "intraLATA calls", "interlata": "all other calls"}

    def __init__(self, title: str, usual: str | None, meanings: dict[str, str]) -> None:
        self.title = title
        self.usual = usual
        self.meanings = meanings

    @property
    def field(self) -> str:
        """The field of a `CallKind` that holds its word."""
        return self.name.lower()


FEATURE_GROUPS = Dimension.FEATURE_GROUP.meanings
