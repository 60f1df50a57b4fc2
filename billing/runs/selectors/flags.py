from typing import NamedTuple


class Flag(NamedTuple):
    """Something about a draft that a reviewer should know, and where to see to it."""

    label: str
    detail: str
    link: str
