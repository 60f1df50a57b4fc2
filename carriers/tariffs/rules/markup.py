"""Carrying the changes in a Word copy of a sheet over to its text, whose tags the copy does not have."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from hashlib import sha256

from carriers.tariffs.rules import tags
from carriers.tariffs.rules.prose import DEEPEST, HEADING, STEP, Line, lines
from carriers.tariffs.rules.redline import paired, paragraphs

# What the writer and the reader of Word files agree on.
TITLE_STYLE = "Sheet Title"
HEADING_STYLE = "Sheet Heading"
NAME_STYLE = "Sheet Name"
SENTENCE_STYLE = "Sheet Sentence"
SYMBOL_STYLE = "Margin Symbol"
BOOKMARK = "Copy_"
STEP_TWIPS = 560

_NUMBER = r"\d+(?:,\d{3})*(?:\.\d+)*|\.\d+|\bICB\b"
_TOKEN = re.compile(rf"\{{\{{[^{{}}]*\}}\}}|{_NUMBER}|\w+|\S")


@dataclass(frozen=True)
class Returned:
    """A paragraph of the copy, or a row of one of its tables."""

    line: Line
    table: int = 0  # the same for the rows of one table


@dataclass
class Carried:
    text: str = ""
    figures: list[tuple[str, str]] = field(default_factory=list)  # a rate's name, and what now stands for it


def fingerprint(rows: Iterable[str]) -> str:
    return sha256(" ".join(" ".join(rows).split()).encode()).hexdigest()[:16]


def carried_over(text: str, figures: tags.Figures, copy: Sequence[Returned]) -> Carried:
    """What the copy leaves alone stays exactly as it is stored."""
    carried = Carried()
    stored: list[tuple[int, Line]] = []
    unprinted: dict[int, list[str]] = {}  # paragraphs that are only tags, by the number of lines above them
    for number, paragraph in enumerate(paragraphs(text)):
        found = [(number, printed) for line in lines(paragraph) if (printed := line.printed(figures)).words]
        stored += found
        if not found:
            unprinted.setdefault(len(stored), []).append(paragraph)
    written: list[str] = []
    waiting = unprinted.get(0, [])
    above: tuple[int | None, int] = None, 0
    for old_at, new_at in paired([line.words for _, line in stored], [each.line.words for each in copy]):
        paragraph_number, old = (None, None) if old_at is None else stored[old_at]
        if new_at is not None:
            new = copy[new_at]
            source = _source(old, new.line, figures, carried)
            is_same_paragraph = old and paragraph_number == above[0] and bool(new.table) == bool(above[1])
            if is_same_paragraph or (new.table and new.table == above[1]):
                written[-1] += f"\n{source}"
            else:
                written += [*waiting, source]
                waiting = []
            above = paragraph_number, new.table
        if old_at is not None:
            waiting = [*waiting, *unprinted.get(old_at + 1, [])]
    written += waiting
    is_unchanged = written == paragraphs(text)
    carried.text = text if is_unchanged else "\n\n".join(written)
    return carried


def _source(old: Line | None, new: Line, figures: tags.Figures, carried: Carried) -> str:
    if old and _looks(old) == _looks(new):
        return old.source
    words = " ".join(filter(None, [new.label, "\t".join(new.cells)]))
    if old:
        words = _with_tags(words, old.source, figures, carried) + "".join(tags.unprinted(old.source))
    indent = STEP * new.indent
    is_marked = new.is_heading and not lines(indent + words)[0].is_heading
    return f"{indent}{HEADING * is_marked}{words}"


def _looks(line: Line) -> tuple[str, int, bool]:
    """A label hangs one step to the left of where its words begin."""
    return line.words, min(line.indent + bool(line.label), DEEPEST), line.is_heading


def _with_tags(words: str, source: str, figures: tags.Figures, carried: Carried) -> str:
    """The words, with a tag again in place of each figure that the source had placed."""
    for name in filter(figures.__contains__, tags.placed(source)):
        figure = figures[name].removesuffix(" (uncertain)")
        if figure != figures[name]:
            words = words.replace(" (uncertain)", "", 1)
        if not re.fullmatch(_NUMBER, figure):
            words = words.replace(figure, tags.figure_tag(name), 1)
    for name, match in reversed(list(_places(words, source, figures))):
        if match[0] != figures[name].partition(" ")[0]:
            carried.figures.append((name, match[0]))
        words = f"{words[: match.start()]}{tags.figure_tag(name)}{words[match.end() :]}"
    return words


def _places(words: str, source: str, figures: tags.Figures) -> Iterator[tuple[str, re.Match[str]]]:
    """Each placed rate with the number that stands where its figure stood, unless that is in doubt."""
    before = _TOKEN.findall(tags.without(source))
    names = [next((name for name in tags.placed(token) if name in figures), "") for token in before]
    old = [
        figures[name].partition(" ")[0] if name else token for name, token in zip(names, before, strict=True)
    ]
    after = list(_TOKEN.finditer(words))
    matcher = SequenceMatcher(None, old, [match[0] for match in after], autojunk=False)
    for _, old_start, old_end, new_start, new_end in matcher.get_opcodes():
        were = [at for at in range(old_start, old_end) if re.fullmatch(_NUMBER, old[at])]
        are = [match for match in after[new_start:new_end] if re.fullmatch(_NUMBER, match[0])]
        if len(were) == len(are):
            for at, match in zip(were, are, strict=True):
                if names[at] and _could_be_the_rate(old[at], match, had_sign=old[at - 1 : at] == ["$"]):
                    yield names[at], match


def _could_be_the_rate(figure: str, match: re.Match[str], *, had_sign: bool) -> bool:
    """Not a section number or a count, as in "see 2.4.1" or "30 days", that has taken a price's place."""
    after = match.string[match.end() :]
    has_sign = match.string[: match.start()].rstrip().endswith("$") or re.match(" ?(?:%|per ?cent)", after)
    is_alike = not had_sign and match[0].count(".") == figure.count(".") == 1
    is_cited = re.search(r"(?i)\b(?:section|sheet|page|see|in) $", match.string[: match.start()])
    return match[0] in (figure, "ICB") or bool(has_sign) or (is_alike and not is_cited)
