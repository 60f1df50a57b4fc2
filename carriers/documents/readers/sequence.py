"""What the order of sheets says about a number that is garbled or lost."""

import re
from collections.abc import Collection, Iterator, Sequence
from itertools import groupby

from carriers.tariffs.rules.numbering import sheet_sort_key

LONGEST_RUN = 200
_LAST_DIGITS = re.compile(r"(.*?)(\d+)")


def successors(number: str) -> list[str]:
    """The numbers that may come straight after this one. After 18.1: 18.1.1, 18.2 and 19."""
    parts = number.split(".")
    stems = (_LAST_DIGITS.fullmatch(".".join(parts[:depth])) for depth in range(len(parts), 0, -1))
    return [f"{number}.1", *(f"{stem[1]}{int(stem[2]) + 1}" for stem in stems if stem)]


def between(low: str, high: str, listed: Collection[str] = ()) -> list[str]:
    """The sheets that should lie between two others: whole numbers, and those that a check sheet lists."""
    first, last = (_LAST_DIGITS.fullmatch(number.split(".")[0]) for number in (low, high))
    counted = []
    if last and (first or low == "Title"):
        start = int(first[2]) if first and first[1] == last[1] else 0
        if (not first or first[1] == last[1]) and int(last[2]) - start <= LONGEST_RUN:
            counted = [f"{last[1]}{whole}" for whole in range(start + 1, int(last[2]) + 1)]
    floor = sheet_sort_key(low)
    ceiling = sheet_sort_key(high) if high else "~"
    listed = [number for number in listed if number[0].isdigit() or number[0] == low[0]]
    return sorted((n for n in {*counted, *listed} if floor < sheet_sort_key(n) < ceiling), key=sheet_sort_key)


def infer_numbers(numbers: Sequence[str], remnants: Sequence[str], listed: Collection[str]) -> list[str]:
    """Fill the empty `numbers` for which the neighbours leave one choice, and no others."""
    numbers = list(numbers)
    for run, choices in _runs(numbers, listed):
        for at in run:
            fitting = [number for number in choices if _fits(number, remnants[at])]
            if len(fitting) == 1:
                numbers[at] = fitting[0]
                choices = choices[choices.index(fitting[0]) + 1 :]
    for run, choices in _runs(numbers, listed):
        if len(run) == len(choices):
            numbers[run[0] : run[-1] + 1] = choices
    return numbers


def _runs(numbers: list[str], listed: Collection[str]) -> Iterator[tuple[list[int], list[str]]]:
    """Each stretch of unnumbered sheets that follows a numbered one, and the numbers open to it."""
    stretches = [
        list(run) for known, run in groupby(range(len(numbers)), lambda at: numbers[at]) if not known
    ]
    for run in stretches:
        if run[0]:
            low = numbers[run[0] - 1]
            high = [*numbers, ""][run[-1] + 1]
            yield run, [number for number in between(low, high, listed) if number not in numbers]


def _fits(number: str, remnant: str) -> bool:
    """A scan that garbles "Number 317.1" into "Numbgt7.1" keeps its end."""
    end = re.search(r"\d(\.\d+)*$", remnant)
    return bool(end and number.endswith(end[0]) and number.count(".") == end[0].count("."))
