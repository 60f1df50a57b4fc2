"""Numbering the sheets whose headers are lost, by what the sheets on record are known to hold."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import cached_property
from itertools import groupby, pairwise
from math import log

from carriers.documents.readers.alignment import Step, align
from carriers.documents.readers.headers import STAND_IN
from carriers.documents.readers.sheets import FoundSheet
from carriers.documents.rules.figures import find_figures

AGREEMENT = 0.6  # the share of what is on record that the right document shows on the same sheets
CLEAR_LEAD = 1.5  # by which one sheet must fit better than all others, to be sure by itself
MOST_PAIRS = 1_000_000
FRONT_MATTER = 4  # sheets among which the title sheet may stand
HEADING_WORDS = 14
SHORTEST_SHEET = 300  # characters

_SECTION = re.compile(r"(?<![\d.$])\d{1,2}(?:\.\d{1,2})+(?![\d%])")
_CHAPTER = re.compile(r"[-\s]*(\d{1,2})\.")
_OPENS_A_SHEET = re.compile(r"^[- ]*\d{1,2}\.\s+[A-Z][^\n]{5,70}\(Cont", re.M)


@dataclass(frozen=True)
class Known:
    """What is on record of a sheet, besides its text."""

    number: str
    title: str
    sections: frozenset[str] = frozenset()  # of its rates and terms
    amounts: frozenset[Decimal] = frozenset()
    dates: frozenset[date] = frozenset()
    transmittals: frozenset[str] = frozenset()

    @cached_property
    def stems(self) -> set[str]:
        return _stems(self.title)

    @cached_property
    def heads(self) -> set[str]:
        return {match[0] for match in map(_SECTION.match, self.sections) if match}

    @cached_property
    def chapter(self) -> str:
        """Where numbering restarts in each section, the section."""
        match = re.search(r"(\d+)-\d", self.number)
        return match[1] if match else ""


class _Clues:
    """What a found sheet shows of itself."""

    def __init__(self, sheet: FoundSheet) -> None:
        lines = [line for line in sheet.text.split("\n") if line.strip()]
        headings = "\n".join(line for line in lines if len(line.split()) <= HEADING_WORDS)
        self.sheet = sheet
        self.stems = _stems(sheet.text)
        self.heading_stems = _stems(headings)
        self.sections = set(_SECTION.findall(headings))
        self.chapter = next((match[1] for match in map(_CHAPTER.match, lines[:4]) if match), "")
        figures = (figure.amount for figure in find_figures(sheet.text))
        self.amounts = {Decimal(amount) for amount in figures if amount[0].isdigit()}

    def shown(self, known: Known) -> list[bool]:
        """For each section and amount on record, whether this sheet has it."""
        return [
            *(each in self.sections for each in known.heads),
            *(each in self.amounts for each in known.amounts),
        ]

    def fit(self, known: Known, rarity: dict[str, float]) -> float:
        sheet = self.sheet
        weights = {stem: rarity.get(stem, 0) for stem in known.stems}
        found = sum(
            weight * (1 if stem in self.heading_stems else 0.4 * (stem in self.stems))
            for stem, weight in weights.items()
        )
        fit = 3 * found / (sum(weights.values()) + 1)
        if known.heads:
            fit += 4 * len(known.heads & self.sections) / len(known.heads) - 2
        if known.amounts:
            fit += 6 * len(known.amounts & self.amounts) / len(known.amounts) - 2
        if known.chapter and self.chapter not in ("", known.chapter):
            fit -= 5
        if sheet.effective_date and known.dates:
            fit += 0.3 if sheet.effective_date in known.dates else -1
        if sheet.transmittal and known.transmittals:
            fit += 0.3 if sheet.transmittal in known.transmittals else -1
        return fit


def _stems(text: str) -> set[str]:
    return {word[:5] for word in re.findall(r"[a-z]{3,}", text.casefold())}


def agrees(sheets: Sequence[FoundSheet], known: Sequence[Known]) -> bool:
    """Whether the numbered sheets show the sections and amounts on record, as another tariff's would not."""
    by_number = {each.number.lower(): each for each in known}
    pairs = ((sheet, by_number.get(sheet.number.lower())) for sheet in sheets)
    shown = [_Clues(sheet).shown(each) for sheet, each in pairs if each]
    shares = [sum(each) / len(each) for each in shown if each]
    unsure = [sheet for sheet in sheets if any(warning.kind == "unsure" for warning in sheet.warnings)]
    if len(unsure) > len(shown) * (1 - AGREEMENT):  # like tariffs have like sections, but in other places
        return False
    return sum(shares) >= AGREEMENT * len(shares) and 2 * len(shown) > len(sheets)


def matched(sheets: Sequence[FoundSheet], known: Sequence[Known], company: str) -> list[FoundSheet]:
    """The sheets, with numbers for the unnumbered that fit one on record. `known` is in order."""
    places = {each.number.lower(): at for at, each in enumerate(known)}
    sheets = list(_parted(sheets, known, places))
    if "title" in places:
        _find_title(sheets, company)
    clues = list(map(_Clues, sheets))
    uses = Counter(stem for each in clues for stem in each.stems)
    rarity = {stem: log(len(clues) / count) for stem, count in uses.items()}
    taken = {sheet.number.lower() for sheet in sheets if sheet.basis != "none"}
    result: list[FoundSheet] = []
    for is_lost, group in groupby(range(len(sheets)), lambda at: sheets[at].basis == "none"):
        run = list(group)
        if not is_lost:
            result += [sheets[at] for at in run]
            continue
        low = next(_places(sheets[: run[0]][::-1], places), -1)
        high = next((at for at in _places(sheets[run[-1] :], places) if at > low), len(known))
        choices = [each for each in known[low + 1 : high] if each.number.lower() not in taken]
        if len(run) * len(choices) > MOST_PAIRS:
            choices = []
        fits = [[clues[at].fit(each, rarity) for each in choices] for at in run]
        steps = align(
            fits,
            carries_on=[at > 0 and bool(clues[at].sections & clues[at - 1].sections) for at in run],
            is_fragment=[not (clues[at].chapter or clues[at].sections) for at in run],
        )
        for at, step, is_sure in zip(run, steps, _sure(steps, fits), strict=True):
            if step == "joined":
                result[-1] = _joined(result[-1], sheets[at])
            elif step == "unplaced":
                result.append(sheets[at])
            else:
                result.append(_numbered(sheets[at], choices[step].number, is_sure))
                taken.add(choices[step].number.lower())
    return result


def _parted(
    sheets: Sequence[FoundSheet], known: Sequence[Known], places: dict[str, int]
) -> Iterator[FoundSheet]:
    """Where the next sheet on record was not found, its text may begin at a second chapter heading."""
    for at, sheet in enumerate(sheets):
        here, after = (
            places.get(each.number.lower()) for each in (sheet, sheets[min(at + 1, len(sheets) - 1)])
        )
        starts = [match.start() for match in _OPENS_A_SHEET.finditer(sheet.text)]
        start = next((each for each in starts if each > SHORTEST_SHEET), None)
        if start and here is not None and after is not None and after - here > 1:
            yield replace(sheet, text=sheet.text[:start].rstrip())
            rest = replace(sheet, number=f"{STAND_IN} {at + 1}A", basis="none", text=sheet.text[start:])
            yield replace(rest, level=None, warnings=[each for each in sheet.warnings if each.kind == "ocr"])
        else:
            yield sheet


def _places(sheets: Sequence[FoundSheet], places: dict[str, int]) -> Iterator[int]:
    numbers = (sheet.number.lower() for sheet in sheets if sheet.basis in ("header", "inferred"))
    return (places[number] for number in numbers if number in places)


def _find_title(sheets: list[FoundSheet], company: str) -> None:
    """A title sheet is not always bound first. It names the company, and says what the tariff contains."""

    def likeness(at: int) -> int:
        wanted = _stems(f"{company} regulations rates charges territory state")
        return len(wanted & _stems(sheets[at].text))

    front = [at for at, sheet in enumerate(sheets[:FRONT_MATTER]) if not _Clues(sheet).chapter]
    lost = [at for at in front if sheets[at].basis == "none" and likeness(at) > 2]
    if lost and not any(sheet.number == "Title" for sheet in sheets):
        sheets.insert(0, _numbered(sheets.pop(max(lost, key=likeness)), "Title", is_sure=True))


def _sure(steps: Sequence[Step], fits: Sequence[Sequence[float]]) -> list[bool]:
    """A place is sure if the content alone points to it, or if the count between two sure places is exact."""
    count = len(fits[0])
    sure = [False] * len(steps)
    anchors = [(-1, -1)]
    for at, step in enumerate(steps):
        if isinstance(step, int):
            rivals = [fit for other, fit in enumerate(fits[at]) if other != step]
            if fits[at][step] >= max(rivals, default=0) + CLEAR_LEAD:
                sure[at] = True
                anchors.append((at, step))
    for (first, low), (last, high) in pairwise([*anchors, (len(steps), count)]):
        if last - first == high - low and all(isinstance(step, int) for step in steps[first + 1 : last]):
            sure[first + 1 : last] = [True] * (last - first - 1)
    return sure


def _numbered(sheet: FoundSheet, number: str, is_sure: bool) -> FoundSheet:
    kept = [replace(warning, sheet=number) for warning in sheet.warnings if warning.kind != "no-header"]
    found = replace(sheet, number=number, basis="content", warnings=kept)
    if not is_sure:
        found.warn("unsure", "The header is lost, and the text may belong on a neighbouring sheet.")
    return found


def _joined(sheet: FoundSheet, rest: FoundSheet) -> FoundSheet:
    joined = replace(
        sheet,
        text=f"{sheet.text}\n\n{rest.text}",
        source=f"{sheet.source}\n\n{rest.source}",
        pages=sorted({*sheet.pages, *rest.pages}),
    )
    joined.warn("joined", "The text after it has no header and no heading, and was joined to it.")
    return joined
