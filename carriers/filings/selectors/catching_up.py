"""A draft beside the revision that has come on record since it was begun."""

from dataclasses import dataclass

from carriers.filings.models import FilingSheet
from carriers.filings.selectors.filings import latest_revision
from carriers.tariffs.models import SheetRevision
from carriers.tariffs.selectors.comparing import Content
from carriers.tariffs.selectors.merging import Choices, Clash, Merge, Side, content_to_revise, says_the_same

WITHDRAWAL = "withdrawal"


@dataclass(frozen=True)
class CatchUp:
    latest: SheetRevision | None
    content: Content | None  # None if the draft has nothing left to do, and leaves the filing
    clashes: list[Clash]

    @property
    def token(self) -> str:
        """Choices hold only against the revision that the user saw."""
        return str(self.latest.pk if self.latest else 0)


def is_behind(entry: FilingSheet, latest: SheetRevision | None) -> bool:
    """Whether the record has changed under a draft. A copy that differs only in a date or a note has not."""
    old = entry.cancels
    if latest is None or old is None or latest == old:
        return latest != old
    has_same_header = (latest.level, latest.is_withdrawn) == (old.level, old.is_withdrawn)
    return not (has_same_header and says_the_same(content_to_revise(latest), content_to_revise(old)))


def catch_up(entry: FilingSheet, choices: Choices | None = None) -> CatchUp:
    choices = choices or {}
    draft = entry.revision
    latest = latest_revision(draft.sheet)
    base, ours, theirs = (content_to_revise(each) for each in (entry.cancels, draft, latest))
    is_gone = latest is None or latest.is_withdrawn
    if draft.is_withdrawn and is_gone:
        return CatchUp(latest, None, [])
    if latest is None or says_the_same(base, theirs):
        return CatchUp(latest, ours, [])
    if draft.is_withdrawn or is_gone:
        sides = ["Withdraws it" if each.is_withdrawn else "Revises it" for each in (draft, latest)]
        clash = Clash(WITHDRAWAL, f"the whole of {draft.sheet}", None, *sides)
        return CatchUp(latest, None if choices.get(WITHDRAWAL) is Side.THEIRS else ours, [clash])
    merge = Merge(base, ours, theirs, choices)
    return CatchUp(latest, merge.content, merge.clashes)
