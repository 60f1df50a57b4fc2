"""Tying a sheet's prose to its rates and terms, by finding their figures and their sections in it."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import combinations

from carriers.tariffs.rules import tags
from carriers.tariffs.rules.prose import LABEL

_FIGURE = re.compile(
    r"(?P<dollar>\$ *)?(?<![\w.,/-])(?P<digits>(?:\d{1,3}(?:,\d{3})+|\d+)(?:\.\d+)?|\.\d+|ICB|N/C)"
    r"(?![\w/]|[.,-]\d|\.[A-Z])(?P<percent>(?= ?%| per ?cent\b))?"
)
_CITES = re.compile(r"(?:\b(?:sections?|in|see|sheet|page)|§)\s*$", re.I)
_LINE_LABELS = re.compile(rf"[\s#]*((?:{LABEL}\s+)*)")
_IN_WORDS = {
    "ICB": r"individual case|case.by.case|\bICB\b|\bcosts?\b|negotiated",
    "N/C": r"no (?:additional )?charge|without charge|\bN/C\b|\bnone\b",
    "50": r"one.half|fifty per ?cent",
    "see": r"tariff|price list|catalog|F\.?C\.?C|treasury|set forth|see ?sec",
}
_COMMON_WORDS = {"acces", "charg", "minut", "perce", "rate", "servi"}  # as `_words` cuts them
NEAR = 400  # characters on each side of a figure
LINES_ABOVE = 3  # that say what a figure in a table is for


@dataclass(frozen=True)
class Priced:
    """A rate, as far as finding it in prose goes."""

    name: str  # in its tag
    words: str
    section: str
    cell: str  # its digits, "ICB", "N/C", "see", or empty if it is unknown
    is_percent: bool = False

    @property
    def is_distinctive(self) -> bool:
        """Whether its figure has so many digits that it cannot stand in a text by chance."""
        return bool(re.search(r"\.\d*[1-9]\d\d|\.\d{3,}[1-9]", self.cell))

    def is_printed_as(self, match: re.Match[str]) -> bool:
        digits = match["digits"].replace(",", "")
        if not (self.cell[:1].isdigit() and digits[-1].isdigit()):
            return digits == self.cell
        is_percent = match["percent"] is not None
        if is_percent or match["dollar"]:
            return is_percent == self.is_percent and Decimal(digits) == Decimal(self.cell)
        # With no sign, only the very digits tell a figure from a section number or a count.
        return "." in digits and digits.lstrip("0") == self.cell.lstrip("0")


def figures_in(text: str) -> list[re.Match[str]]:
    """The numbers outside tags that may be a rate's figure."""
    masked = re.sub(r"\{\{[^{}\n]*\}\}", lambda match: "_" * len(match[0]), text)
    return [match for match in _FIGURE.finditer(masked) if match["dollar"] or not _is_section(match)]


def mentions(text: str, rate: Priced, *, by_name: bool) -> list[str]:
    """The words around each place where a rate's figure is typed. `by_name` wants its name there too."""
    found = []
    for match in figures_in(text) if rate.cell.strip("0.")[-3:] in text.replace(",", "") else []:
        before, after = (tags.FIGURE.sub("…", tags.without(side)) for side in _around(match))
        names = {word for word in _words(rate.words) if len(word) > 3} - _COMMON_WORDS
        if rate.is_printed_as(match) and (not by_name or names & _words(before + after)):
            found.append(" ".join([*before.split()[-6:], match[0], *after.split()[:4]]))
    return found


def _is_section(match: re.Match[str]) -> bool:
    before, after = _around(match)
    is_heading = not before.strip() and re.match(r"\.? +[A-Z(]", after)
    return bool(re.fullmatch(r"\d\d?\.\d\d?", match["digits"]) and (is_heading or _CITES.search(before)))


def _around(match: re.Match[str]) -> tuple[str, str]:
    """The rest of its line, on each side."""
    return _before(match).rpartition("\n")[2], match.string[match.end() : match.end() + NEAR].partition("\n")[
        0
    ]


def _before(match: re.Match[str]) -> str:
    return match.string[max(match.start() - NEAR, 0) : match.start()]


def linked(text: str, rates: Sequence[Priced], sections: Mapping[str, str]) -> str:
    """The text with a tag for each rate and kind of terms found in it. `sections` are those of the terms."""
    taken = {*tags.placed(text), *tags.named(text, "in words"), *tags.named(text, "table of rates")}
    rates = [rate for rate in rates if rate.name not in taken]
    found = _pairs(rates, figures_in(text))
    for match, rate in sorted(found.items(), key=lambda pair: -pair[0].start()):
        sign = "$" if match["dollar"] or (rate.cell.isupper() and not rate.is_percent) else ""
        text = f"{text[: match.start()]}{sign}{tags.figure_tag(rate.name)}{text[match.end() :]}"
    lines = text.split("\n")
    notes: dict[tuple[int, tags.Word], list[str]] = {}
    for rate in rates:
        if rate not in found.values() and (at := _stated_at(lines, rate)) is not None:
            notes.setdefault((at, "in words"), []).append(rate.name.partition("/")[0])
    for kind, section in sections.items():
        if kind not in tags.named(text, "terms") and (at := section_at(lines, section)) is not None:
            notes.setdefault((at, "terms"), []).append(kind)
    for (at, word), names in notes.items():
        lines[at] += f" {tags.tag(word, *dict.fromkeys(names))}"
    return "\n".join(lines)


def _pairs(rates: Sequence[Priced], figures: Sequence[re.Match[str]]) -> dict[re.Match[str], Priced]:
    """Equal figures go to their rates in the order of the sheet, and by the words beside them."""
    figures = [match for match in figures if any(rate.is_printed_as(match) for rate in rates)]
    found = dict(_in_order(rates, figures))
    rivals = Counter(rate.cell for rate in rates)
    for cell in rivals:
        equals = [rate for rate in rates if rate.cell == cell]
        places = [match for match in figures if all(rate.is_printed_as(match) for rate in equals)]
        if len(places) == len(equals) and all(found.get(match, equals[0]) in equals for match in places):
            found |= zip(places, equals, strict=True)
        for one, other in combinations([match for match in places if found.get(match) in equals], 2):
            if _fits_better(one, found[other], found[one]) and _fits_better(other, found[one], found[other]):
                found |= {one: found[other], other: found[one]}
    for rate in rates:
        spare = [match for match in figures if match not in found and rate.is_printed_as(match)]
        # A sentence may repeat a figure, but a table's other cell is another rate.
        is_repeated = rate.is_distinctive and not any("\t" in "".join(_around(match)) for match in spare)
        if rivals[rate.cell] == 1 and is_repeated:
            found |= dict.fromkeys(spare, rate)
    return found


def _in_order(
    rates: Sequence[Priced], figures: Sequence[re.Match[str]]
) -> Iterator[tuple[re.Match[str], Priced]]:
    """The heaviest common subsequence of the two."""
    beside = [_words(_beside(match)) for match in figures]
    best = [[0.0] * (len(figures) + 1) for _ in range(len(rates) + 1)]
    for row, rate in reversed(list(enumerate(rates))):
        words = _words(rate.words)
        for column, match in reversed(list(enumerate(figures))):
            best[row][column] = max(best[row + 1][column], best[row][column + 1])
            if rate.is_printed_as(match):
                weight = 1 + len(words & beside[column]) / (len(words) + 1)
                best[row][column] = max(best[row][column], weight + best[row + 1][column + 1])
    row = column = 0
    while row < len(rates) and column < len(figures):
        if best[row][column] == best[row + 1][column]:
            row += 1
        elif best[row][column] == best[row][column + 1]:
            column += 1
        else:
            yield figures[column], rates[row]
            row += 1
            column += 1


def _fits_better(match: re.Match[str], rate: Priced, rival: Priced) -> bool:
    """Whether a figure's own line has more of one rate's words than of the other's."""
    line = _words(" ".join(_around(match)))
    return len(line & _words(rate.words)) > len(line & _words(rival.words))


def _beside(match: re.Match[str]) -> str:
    above = [line for line in _before(match).split("\n") if line.strip()]
    return " ".join([*above[-1 - LINES_ABOVE :], _around(match)[1]])


def _words(text: str) -> set[str]:
    return {word[:5] for word in re.findall(r"\w+", text.casefold())}


def _stated_at(lines: Sequence[str], rate: Priced) -> int | None:
    """The line that states a rate without a figure, such as by reference or as "one-half"."""
    pattern = _IN_WORDS.get(rate.cell) if rate.is_percent or not rate.cell.isdigit() else None
    if not pattern or not re.search(pattern, "\n".join(lines), re.I):
        return None
    start = section_at(lines, rate.section)
    saying = [at for at, line in enumerate(lines) if re.search(pattern, line, re.I) and len(line) > 20]
    return next((at for at in saying if at >= (start or 0)), saying[-1] if saying else start)


def section_at(lines: Sequence[str], section: str) -> int | None:
    """The first line of prose under a section such as 2.4.1(B)(3), or under as much of it as is there."""
    head = re.match(r"\d+(?:\.\d+)*", section)
    if not head:
        return None
    labels = [re.findall(r"\w+(?:\.\d+)*", match[1]) for match in map(_LINE_LABELS.match, lines) if match]
    numbers = head[0].split(".")
    heads = [".".join(numbers[:depth]) for depth in range(len(numbers), min(len(numbers), 2) - 1, -1)]
    at = next((at for each in heads for at, found in enumerate(labels) if each in found[:1]), None)
    if at is None:
        return None
    for part in re.findall(r"\w+", section[head.end() :].partition(",")[0]):
        at = next((below for below in range(at, len(lines)) if part in labels[below]), at)
    prose = (below for below in range(at, len(lines)) if len(re.findall(r"\b[a-z]{3}", lines[below])) > 5)
    return next(prose, at)
