"""Margin symbols: computed for rates and terms, and proposed for text."""

import re
from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from hashlib import sha256

from carriers.filings.models import FilingSheet
from carriers.tariffs.models import Rate, SheetRevision, Term
from carriers.tariffs.readers.rate_rows import cell_text
from carriers.tariffs.selectors.comparing import Content, Part, compare
from carriers.tariffs.selectors.copies import transcriptions
from carriers.tariffs.selectors.reading import latest_transcription

TEXT_MEANINGS = [
    "text",
    "regulation",
    "moved_in",
    "moved_out",
    "new",
    "discontinued",
    "correction",
    "reissued",
]
REISSUED_WITHIN = 30  # days in force, from 47 CFR 61.54

Matter = str | Rate | Term | None  # what a sheet says: a title, a paragraph, a rate or a term

_WORD = re.compile(r"\w+(?:[.,]\d+)*")  # a figure such as 1,200.50 is one word
# Words that cannot come or go without changing who owes what.
_BINDING = re.compile(
    r"\d\S*|\b(?:not|no|never|shall|must|may|will|only|all|any|each|and|or|unless|except|before|after|more|less"
    r"|customer|company|days?|hours?|months?|years?|business|calendar|one|two|three|four|five|six|seven|eight"
    r"|nine|ten|twelve|fifteen|twenty|thirty|forty|sixty|ninety)\b"
)


@dataclass(frozen=True)
class Mark:
    """One change on a sheet: of its title, a paragraph, a rate or a term."""

    part: Part
    proposed: str  # a field of SymbolTerms
    chosen: str = ""
    is_restructured: bool = False  # a rate is charged by another unit, or on other traffic
    first_published: SheetRevision | None = None  # where reissued matter came into the tariff

    @property
    def meaning(self) -> str:
        return self.chosen or self.proposed

    @property
    def subject(self) -> Matter:
        return self.part.new or self.part.old

    @property
    def is_text(self) -> bool:
        return isinstance(self.subject, str)

    @property
    def key(self) -> str:
        """Names the same matter on any sheet. A paragraph that is edited again gets a new key."""
        if not self.is_text or self.part.key == "title":
            return self.part.key
        return sha256(" ".join(str(self.subject).split()).encode()).hexdigest()[:16]


def filing_marks(entries: Sequence[FilingSheet]) -> dict[FilingSheet, list[Mark]]:
    """The marks on each of a filing's sheets. All are needed to tell a move from a removal."""
    found = {entry: [] if entry.is_check_sheet else _marks(entry) for entry in entries}
    all_marks = [mark for marks in found.values() for mark in marks]
    removed = {mark.key: mark.part.old for mark in all_marks if mark.part.new is None}
    added = {mark.key for mark in all_marks if mark.part.old is None}

    def final_mark(mark: Mark, entry: FilingSheet) -> Mark:
        proposed = mark.proposed
        if mark.part.new is None and mark.key in added:
            proposed = "moved_out"
        elif mark.part.old is None and mark.key in removed:
            proposed = _meaning(removed[mark.key], mark.part.new) or "moved_in"
        elif mark.is_text and proposed != "reissued" and entry.filing.is_correction:
            proposed = "correction"
        old = mark.part.old or removed.get(mark.key)
        new = mark.part.new
        is_restructured = (
            isinstance(old, Rate) and isinstance(new, Rate) and _charged_on(old) != _charged_on(new)
        )
        chosen = entry.symbols.get(mark.key, "")
        return replace(mark, proposed=proposed, chosen=chosen, is_restructured=is_restructured)

    return {entry: [final_mark(mark, entry) for mark in marks] for entry, marks in found.items()}


def substance(matter: Matter) -> Hashable:
    """All that a text, a rate or a term says, in a form that can be compared."""
    if isinstance(matter, Rate):
        return (
            *_charged_on(matter),
            cell_text(matter),
            str(matter),
            matter.usoc,
            matter.section,
            matter.note,
            matter.is_uncertain,
        )
    if isinstance(matter, Term):
        return matter.typed(), matter.section
    return None if matter is None else " ".join(matter.split())


def _marks(entry: FilingSheet) -> list[Mark]:
    recently_changed = _recent_changes(entry)
    marks = []
    for part in _parts(entry):
        mark = Mark(part, _meaning(part.old, part.new))
        if mark.proposed:
            marks.append(mark)
        elif mark.key in recently_changed:
            marks.append(replace(mark, proposed="reissued", first_published=recently_changed[mark.key]))
    return marks


def _parts(entry: FilingSheet) -> list[Part]:
    found = compare(Content.of(entry.cancels), Content.of(entry.revision))
    body: list[Part] = [*found.paragraphs, *found.rates, *found.terms]
    return [found.title, *body] if entry.cancels else body


def _recent_changes(entry: FilingSheet) -> dict[str, SheetRevision]:
    """What filings changed on the sheet too lately for readers to have seen it, and the revision that did."""
    found: dict[str, SheetRevision] = {}
    old = entry.cancels
    while old:
        old = latest_transcription(old)
        is_recent = (entry.revision.effective_date - old.effective_date).days < REISSUED_WITHIN
        earlier = FilingSheet.objects.filter(revision__in=transcriptions(old)).first() if is_recent else None
        if earlier is None:
            break
        for part in _parts(earlier):
            if _meaning(part.old, part.new):
                found.setdefault(Mark(part, "").key, old)
        old = earlier.cancels
    return found


def _meaning(old: Matter, new: Matter) -> str:
    """The kind of change from `old` to `new`, as a field of SymbolTerms. Empty if there is none."""
    if old is None:
        return "new"
    if new is None:
        return "discontinued"
    if substance(old) == substance(new):
        return ""
    if isinstance(old, Rate) and isinstance(new, Rate):
        return _rate_meaning(old, new)
    if isinstance(old, Term) and isinstance(new, Term):
        return "text" if old.typed() == new.typed() else "regulation"
    return text_meaning(str(old), str(new))


def _rate_meaning(old: Rate, new: Rate) -> str:
    before = _price(old)
    after = _price(new)
    if before is None or after is None:
        is_same = cell_text(old) == cell_text(new) and _charged_on(old) == _charged_on(new)
        return "text" if is_same else "regulation"
    if after > before:
        return "increase"
    if _charged_on(old) != _charged_on(new):  # a lower figure on more traffic is no pure reduction
        return "regulation"
    return "reduction" if after < before else "text"


def _price(rate: Rate) -> Decimal | None:
    return Decimal(0) if rate.cell == Rate.Cell.NO_CHARGE else rate.amount


def _charged_on(rate: Rate) -> tuple[object, ...]:
    return rate.kind, rate.unit, frozenset(rate.applies.replace(",", " ").split())


def text_meaning(old: str, new: str) -> str:
    """A change of "text" keeps the figures and binding words, and most others. Any more is "regulation"."""
    before = _WORD.findall(old.casefold())
    after = _WORD.findall(new.casefold())
    if _BINDING.findall(" ".join(before)) != _BINDING.findall(" ".join(after)):
        return "regulation"
    words_added = (Counter(after) - Counter(before)).total()
    words_removed = (Counter(before) - Counter(after)).total()
    allowance = max(2, len(before) // 10)
    return "text" if max(words_added, words_removed) <= allowance else "regulation"
