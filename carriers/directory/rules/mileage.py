"""Airline miles between two V&H coordinates."""

from math import isqrt


def airline_miles(one: tuple[int, int], other: tuple[int, int]) -> int:
    """The square root of a tenth of the summed squares. Both the tenth and the root are rounded up."""
    squares = (one[0] - other[0]) ** 2 + (one[1] - other[1]) ** 2
    tenth = (squares + 9) // 10
    root = isqrt(tenth)
    return root if root * root == tenth else root + 1
