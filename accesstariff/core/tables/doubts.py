"""Cells whose text cannot simply be believed. They are refused where they are used, and only there."""

from typing import Self


class Unreadable(str):
    """A cell that has no value, or two."""

    cause: str

    def __new__(cls, text: str, cause: str = "") -> Self:
        cell = super().__new__(cls, text)
        cell.cause = cause
        return cell


class Uncalculated(Unreadable):
    """A formula that no spreadsheet has worked out."""


class Merged(str):
    """A cell that is merged over several rows. A name holds for each of them, but an amount may not."""
