"""Airline miles between two V&H coordinates."""

from math import isqrt


def airline_miles(one: tuple[int, int], other: tuple[int, int]) -> int:
    squares = (one[0] - other[0]) ** 2 + (one[1] - other[1]) ** 2
    tenth = -(-squares // 10)
    return isqrt(tenth - 1) + 1 if tenth else 0
