"""The shape of a sheet's text: indents, numbered paragraphs, headings and tables."""

import re
from dataclasses import dataclass, replace

from carriers.tariffs.rules.redline import paragraph_rows
from carriers.tariffs.rules.tags import Figures, filled, without

STEP = "  "  # one level of indent
DEEPEST = 9
HEADING = "## "

# Word keeps a bullet as a private character of the Symbol or Wingdings font.
_WORD_BULLETS = str.maketrans("\uf0b7\uf0a7\uf0a8\uf0d8\uf0fc\uf076\uf06e\uf06c\uf02d", "•▪□➢✓❖■●–")
SECTION = r"\d{1,2}(?:\.\d{1,2}){1,5}\.?"
BULLET = "[-–•·◦▪□➢✓❖■●]"
LABEL = rf"(?:{SECTION}|\(?(?:\d{{1,2}}|[A-Za-z]|[A-Z]{{2}}(?=\))|[ivx]{{2,4}}|[IVX]{{2,4}})[.)]|{BULLET})"
_LINE = re.compile(
    rf"(?P<indent>[ \t]*)(?P<heading>{HEADING})?(?:(?P<label>{LABEL}|o(?=\t))[ \t]+(?=\S)(?!\{{\{{margin))?"
)
_TITLE = re.compile(r"[A-Z\d][^\n$]{0,110}(?:(?<![.,;:])|(?<=Inc\.))")


@dataclass(frozen=True)
class Line:
    """A numbered item, a heading, a stretch of prose, or a row of a table."""

    source: str  # as it is stored, with its tags
    cells: tuple[str, ...]  # only a row has more than one
    indent: int = 0
    label: str = ""  # such as "2.4.1", "(a)" or a bullet
    is_heading: bool = False

    @property
    def words(self) -> str:
        return " ".join(" ".join([self.label, *self.cells]).split())

    def printed(self, figures: Figures) -> "Line":
        return replace(self, cells=tuple(filled(cell, figures).strip() for cell in self.cells))


def plain_bullets(text: str) -> str:
    return text.translate(_WORD_BULLETS)


def lines(paragraph: str) -> list[Line]:
    """A line that has a label or an indent of its own begins an item. Any other carries on the one above."""
    paragraph = plain_bullets(paragraph)
    if _is_table(paragraph):
        return [_row(source) for source in paragraph.split("\n")]
    items: list[str] = []
    for source in paragraph.split("\n"):
        if items and _carries_on(items[-1], source):
            items[-1] += f"\n{source}"
        else:
            items.append(source)
    return list(map(_item, items))


def _opening(source: str) -> re.Match[str]:
    match = _LINE.match(source)
    assert match  # every part of the pattern is optional
    return match


def _is_table(paragraph: str) -> bool:
    """The tab that Word puts after a number or a bullet makes no table."""
    bodies = (source[_opening(source).end() :] for source in without(paragraph).split("\n"))
    return any(len(paragraph_rows(body)[0]) > 1 for body in bodies)


def _carries_on(item: str, source: str) -> bool:
    above = _opening(item)
    opening = _opening(source)
    if not without(source).strip():
        return True
    is_new = opening["label"] or opening["heading"] or above["heading"]
    return not is_new and opening["indent"] in ("", above["indent"])


def _depth(indent: str) -> int:
    return min(len(indent.replace("\t", STEP)) // len(STEP), DEEPEST)


def _item(source: str) -> Line:
    opening = _opening(source)
    label = opening["label"] or ""
    body = "\n".join(line.strip() for line in source[opening.end() :].replace("\t", " ").split("\n"))
    is_section = re.fullmatch(SECTION, label) or (re.fullmatch(r"\d+\.", label) and not opening["indent"])
    is_heading = opening["heading"] or (is_section and _is_title(without(body).strip()))
    return Line(source, (body,), _depth(opening["indent"]), "◦" if label == "o" else label, bool(is_heading))


def _is_title(words: str) -> bool:
    return bool(_TITLE.fullmatch(words)) and len(re.findall(r"\b[a-z]{4,}", words)) < 4


def _row(source: str) -> Line:
    first, *others = source.rstrip().split("\t")
    opening = _opening(first)
    cells = (first[opening.end() :], *others)
    return Line(source, cells, _depth(opening["indent"]), opening["label"] or "", bool(opening["heading"]))
