"""The best way to lay a run of pages, in order, on a run of sheets, when either may have gaps."""

from collections.abc import Sequence
from typing import Literal

Step = int | Literal["joined", "unplaced"]  # the sheet that a page takes, or why it takes none

GAP = -1.0  # for passing over sheets, however many
GAP_IN_A_SECTION = -2.0
JOINED = -1.0
UNPLACED = -2.0


def align(
    fits: Sequence[Sequence[float]], *, carries_on: Sequence[bool], is_fragment: Sequence[bool]
) -> list[Step]:
    """`fits[page][sheet]` is how well the two go together.

    A page that `carries_on` the section of the one before is unlikely to follow a gap. One that
    `is_fragment` may be the rest of the page before.
    """
    count = len(fits[0])
    # The best score with exactly this many sheets used or passed over, and for each page how it was reached.
    scores = [0.0] + [float("-inf")] * count
    trail: list[list[tuple[int, Step]]] = []
    for page, fit in enumerate(fits):
        gap = GAP_IN_A_SECTION if carries_on[page] else GAP
        may_join = is_fragment[page] and page > 0
        new = [score + (JOINED if may_join else UNPLACED) for score in scores]
        came: list[tuple[int, Step]] = [
            (used, "joined" if may_join else "unplaced") for used in range(count + 1)
        ]
        leader = 0
        for sheet in range(count):
            before = sheet if scores[sheet] >= scores[leader] + gap else leader
            score = scores[before] + fit[sheet] + (gap if before != sheet else 0)
            if score > new[sheet + 1]:
                new[sheet + 1] = score
                came[sheet + 1] = before, sheet
            if scores[sheet] > scores[leader]:
                leader = sheet
        scores = new
        trail.append(came)
    used = max(range(count + 1), key=lambda used: scores[used] + (GAP if used < count else 0))
    steps = []
    for came in reversed(trail):
        used, step = came[used]
        steps.append(step)
    return steps[::-1]
