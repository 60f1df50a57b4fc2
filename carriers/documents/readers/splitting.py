"""Cutting a document into one piece for each sheet. Every line lands in exactly one piece."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, takewhile

from carriers.documents.readers.dates import is_date_line, names_issue_date
from carriers.documents.readers.headers import Header, find_headers
from carriers.documents.readers.margins import DEPTH, Margins, is_sentence
from carriers.documents.readers.strays import strays

GAP = 3  # blank lines that may stand for a page break
FOOTER = 5  # lines of print from a footer's dates to the end of its page
OFTEN = 8  # sheets that have a line in their margins, to make it a running head anywhere
BURIED = 500  # characters, more than a header or a footer has


@dataclass
class Piece:
    lines: list[str]
    header: Header | None
    pages: list[int]
    margin: set[int]

    @property
    def text_lines(self) -> list[str]:
        return [line for at, line in enumerate(self.lines) if at not in self.margin]

    def extend(self, other: "Piece") -> None:
        self.margin |= {at + len(self.lines) for at in other.margin}
        self.lines += other.lines
        self.pages += [page for page in other.pages if page not in self.pages]


def split(text: str, *, is_paged: bool) -> list[Piece]:
    """`is_paged` says that form feeds are known to mark every page, as in a PDF."""
    pages = [page.split("\n") for page in text.split("\f")]
    headers = [find_headers(page) for page in pages]
    anchors = _anchors(pages, headers)
    margins = _margins(pages, anchors)
    is_paged = is_paged or (len(pages) > 1 and _are_one_a_page(pages, anchors))
    at_foot = _are_at_foot(pages, anchors, margins)
    pieces: list[Piece] = []
    for number, (page, found) in enumerate(zip(pages, anchors, strict=True), 1):
        if is_paged:
            cuts = []
        elif at_foot:
            cuts = _foot_cuts(page, found, margins)
        else:
            cuts = _cuts(page, found, margins)
        if not is_paged:
            cuts = sorted({*cuts, *_stamp_cuts(page, cuts)})
        for start, end in pairwise([0, *cuts, len(page)]):
            lines = page[start:end]
            if not any(line.strip() for line in lines):
                continue
            header = _own_header(lines)
            piece = Piece(lines, header, [number], margins.find(lines, header))
            if pieces and _continues(pieces[-1], piece, margins, is_paged):
                pieces[-1].extend(piece)
            else:
                pieces.append(piece)
    texts = [["" if at in piece.margin else line for at, line in enumerate(piece.lines)] for piece in pieces]
    counts = Counter(piece.lines[at].strip() for piece in pieces for at in piece.margin)
    repeated = [line for line, count in counts.items() if count >= OFTEN]
    for piece, stray in zip(pieces, strays(texts, [*margins.running, *repeated]), strict=True):
        piece.margin |= stray
    return pieces


def _anchors(pages: Sequence[list[str]], headers: Sequence[list[Header]]) -> list[list[int]]:
    """The lines that occur once on each sheet: headers or, where most of those are lost, issue dates."""
    issued = [[at for at, line in enumerate(page) if names_issue_date(line)] for page in pages]
    if sum(map(len, issued)) > 2 * sum(map(len, headers)):
        return issued
    return [[header.line for header in found] for found in headers]


def _margins(pages: Sequence[list[str]], anchors: Sequence[list[int]]) -> Margins:
    lines: list[str] = []
    marks: list[int] = []
    for page, found in zip(pages, anchors, strict=True):
        marks += [len(lines) + at for at in found]
        lines += page
    return Margins(lines, marks)


def _are_one_a_page(pages: Sequence[list[str]], anchors: Sequence[list[int]]) -> bool:
    """Whether form feeds fall between all sheets, so that hardly an anchor is in the midst of text."""
    buried = [
        at != found[0] or _has_text_on_both_sides(page, at)
        for page, found in zip(pages, anchors, strict=True)
        for at in found
    ]
    return sum(buried) * 5 <= len(buried)


def _has_text_on_both_sides(page: list[str], at: int) -> bool:
    return all(len("".join(side).replace(" ", "")) > BURIED for side in (page[:at], page[at:]))


def _are_at_foot(pages: Sequence[list[str]], anchors: Sequence[list[int]], margins: Margins) -> bool:
    """Whether more pages have their text above the anchor than below it."""
    votes = sum(
        margins.has_body(page[: found[0]]) - margins.has_body(page[found[-1] + 1 :])
        for page, found in zip(pages, anchors, strict=True)
        if found
    )
    return votes > 0


def _foot_cuts(lines: list[str], anchors: list[int], margins: Margins) -> list[int]:
    """A sheet named at its foot is one named at its head, read from the bottom up."""
    upturned = _head_cuts(lines[::-1], [len(lines) - 1 - at for at in reversed(anchors)], margins)
    return sorted(len(lines) - cut for cut in upturned)


def _cuts(lines: list[str], anchors: list[int], margins: Margins) -> list[int]:
    """Before each header, and after each footer that a gap follows, since the next header may be lost."""
    after_footers = {
        at
        for at in range(len(lines))
        if _follows_gap(lines, at)
        and any(is_date_line(lines[above]) for above in _above(lines, at)[:FOOTER])
        and not any(above in anchors for above in _above(lines, at)[:FOOTER])
    }
    heads = _head_cuts(lines, anchors, margins)
    return sorted(
        after_footers | {at for at in heads if after_footers.isdisjoint(_above(lines, at)[:FOOTER])}
    )


def _stamp_cuts(lines: list[str], cuts: list[int]) -> Iterator[int]:
    """In a stretch that has lost several headers running, each sheet still has the commission's stamp."""
    for start, end in pairwise([0, *cuts, len(lines)]):
        stamps = [at for at in range(start, end) if re.search(r"\bSecretary\s*$", lines[at], re.I)]
        if len(stamps) > 2 and not find_headers(lines[start:end]):
            yield from stamps[1:]


def _head_cuts(lines: list[str], anchors: list[int], margins: Margins) -> Iterator[int]:
    """Where each sheet begins: at a wide gap above its anchor, or as far above it as the first sheet does."""
    lead = DEPTH
    for previous, anchor in pairwise([-1, *anchors]):
        above = [at for at in _above(lines, anchor) if at > previous]
        held = [margins.holds(lines[at]) for at in above]
        run = [*held, False].index(False)
        if previous < 0:
            lead = run
            if len(above) <= FOOTER or not margins.has_body(lines[:anchor]):
                continue
        starts = [
            anchor,
            *takewhile(lambda at: margins.holds(lines[at]) or not is_sentence(lines[at]), above),
        ]
        gaps = (at for n, at in enumerate(starts) if _follows_gap(lines, at) and 3 * sum(held[:n]) >= n)
        yield next(gaps, starts[min(run, lead)])


def _above(lines: list[str], at: int) -> list[int]:
    """The printed lines above `at`, nearest first."""
    return [above for above in range(at - 1, max(at - 4 * DEPTH, -1), -1) if lines[above].strip()][:DEPTH]


def _follows_gap(lines: list[str], at: int) -> bool:
    return at >= GAP and bool(lines[at].strip()) and not "".join(lines[at - GAP : at]).strip()


def _own_header(lines: list[str]) -> Header | None:
    """The header nearest to the top or the bottom."""
    return min(find_headers(lines), key=lambda each: min(each.line, len(lines) - each.line), default=None)


def _continues(last: Piece, piece: Piece, margins: Margins, is_paged: bool) -> bool:
    if piece.header:
        same = last.header and replace(last.header, line=0) == replace(piece.header, line=0)
        return bool(same and piece.header.number)
    if is_paged:
        return False
    is_header_only = last.header and not margins.has_body(last.lines[last.header.line + 1 :])
    is_open = is_header_only and not any(is_date_line(line) and ":" in line for line in last.lines)
    return bool(is_open) or not margins.has_body(piece.lines)
