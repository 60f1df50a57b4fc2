"""Where a telephone number lies, by its area code."""

from functools import cache
from pathlib import Path

ABROAD = "abroad"
TOLL_FREE = (800, 822, 833, 844, 855, 866, 877, 888)


@cache
def built_in_area_codes() -> dict[int, str]:
    """Each area code's state, or ABROAD."""
    lines = Path(__file__).with_name("area_codes.txt").read_text().splitlines()[1:]
    return {int(code): place for place, *codes in map(str.split, lines) for code in codes}
