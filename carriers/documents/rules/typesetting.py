"""Giving scanned text back its shape: whole paragraphs, labels, indents, tables and margin symbols."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby

from carriers.tariffs.rules.prose import BULLET, LABEL, SECTION, STEP, plain_bullets
from carriers.tariffs.rules.tags import tag

SHORT = 60  # characters: a longer line that ends in mid-sentence was wrapped
WRAPPED = 130  # and a longer one still is a paragraph that was never wrapped
NEAR = 200  # characters or lines: looking no further keeps a long text quick
GLOSSARY = 6  # entries
LONG_LIST = 28  # lines
COLUMNS = 4

_LABELLED = re.compile(rf"({LABEL})(?:[ \t]+(.*))?")
_SYMBOL = r"\(([CDIKMNRSTZ])\d?\)"
# A scan may lose a bracket, or read "(C)" as the sign for copyright.
_SYMBOLS_ALONE = re.compile(rf"(?:\s*(?:{_SYMBOL}|\(?©\)?|\([CDMNT]$|^[CDMNT]\)$|\|))+")
_SYMBOLS_AT_END = re.compile(
    rf"(?:(?:\t|(?<=[\]*]) |(?<=[a-z]\.) |(?<=\.\d\d) |(?<=\d{{4}}) )(?:\s*{_SYMBOL})+"
    rf"|(?<=.{{{SHORT}}})(?<=[A-Za-z,]{{4}})(?<!through)(?<!ection)(?<!graph) {_SYMBOL}"
    r"|(?:\s+(?:\([NT]\)|\(?©\)?|\|))+)\s*$"
)
_CELL = r"(?:\$ *[\d,]*\.?\d+|\d[\d,]*\.\d\d+|\.\d\d+|ICB|N/[AC]|None)(?:\*+|\[\d\])?"
_TRAILING_CELLS = re.compile(rf"(?:(?:^|\s+){_CELL})+$")
_COLUMN_WORDS = (
    r"monthly|non-?recurring|rates?|charges?|per|access|minutes?|termination|facility|fixed|mile|usoc"
    r"|\d years?"
)
_COLUMN_TITLE = re.compile(rf"(?:\(?(?:{_COLUMN_WORDS})\)?(?:\*+|\[\d\])?(?: +|$))+", re.I)
_NUMBER_LAST = re.compile(r"^(- )?([A-Z][^\t.]{3,90}(?:[A-Z]\w+|\))) (\d\d?(?:\.[1-9]\d?){1,2}|\(\w\))$")
_CONTINUED = re.compile(r"[({]Cont(?:['’]?d|inued)\.?[)}]$", re.I)


@dataclass
class _Line:
    label: str
    words: str
    follows_gap: bool
    symbols: list[str] = field(default_factory=list)
    indent: int = 0
    is_set_in: bool = False  # in the source, which tells an inner list from an outer one

    @property
    def is_row(self) -> bool:
        return "\t" in self.words

    @property
    def is_prose(self) -> bool:
        return len(re.findall(r"\b[a-z]{3}", self.words[:NEAR])) > 6 and not self.is_row

    def __str__(self) -> str:
        margin = f" {tag('margin', *dict.fromkeys(self.symbols))}" if self.symbols else ""
        indent = "" if self.words.startswith("\t") else STEP * self.indent
        return f"{indent}{self.label}{' ' * bool(self.label and self.words)}{self.words}{margin}"


def typeset(text: str) -> str:
    """No word is lost, except the dashes that a converter puts before numbered paragraphs."""
    lines = _in_columns(_whole_lines(_with_glossary(_read(plain_bullets(text)))))
    _indent(lines)
    return "\n\n".join("\n".join(map(str, paragraph)) for paragraph in _paragraphs(lines))


def _read(text: str) -> list[_Line]:
    explains_symbols = re.search(r"signif(?:y|ies)|explanation of (?:\w+ )?symbols\s*$", text, re.I | re.M)
    lines: list[_Line] = []
    waiting: list[str] = []  # symbols that stand above all the text
    follows_gap = True
    for source in text.split("\n"):
        words = re.sub(r"\^(?=\[)", "", source.strip(" ").rstrip())
        is_symbol = _SYMBOLS_ALONE.fullmatch(words) and not _is_next_label(words, lines)
        ending = (
            _SYMBOLS_ALONE.fullmatch(words) if is_symbol else _SYMBOLS_AT_END.search(words, len(words) - NEAR)
        )
        symbols = []
        if ending and not explains_symbols:
            symbols = re.findall("[A-Z]", ending[0].replace("©", "C"))
            words = words[: ending.start()].rstrip()
        if words.strip():
            lines.append(replace(_line(words, follows_gap), is_set_in=source.startswith(" ")))
        (lines[-1].symbols if lines else waiting).extend(symbols)
        follows_gap = not source.strip() or (follows_gap and not words.strip())
    if lines:
        lines[0].symbols[:0] = waiting
    return lines


def _is_next_label(words: str, lines: Sequence[_Line]) -> bool:
    """Whether a lone "(C)" comes after a "(B)" that also stood alone."""
    last = f"({chr(ord(words[1]) - 1)})" if re.fullmatch(r"\([A-Z]\)", words) else ""
    return any(line.label == last and not line.words for line in lines[-NEAR:] if last)


def _line(words: str, follows_gap: bool) -> _Line:
    if "\t" not in words.lstrip() and not _COLUMN_TITLE.fullmatch(words.lstrip()):
        words = words.lstrip()
    words = re.sub(rf"^- (?={LABEL}\s|\*)", "", words)
    # Some converters put a heading's number after its words.
    words = _NUMBER_LAST.sub(_number_first, words)
    match = _LABELLED.fullmatch(words)
    if (
        not match
        or re.match(r"\d\d?\.\d\d(?:\s+[\d$]|$)", words)
        or (words.startswith(f"{match[1]}\t") and _is_row(words))
    ):
        return _Line("", words, follows_gap)
    return _Line(match[1], match[2] or "", follows_gap)


def _number_first(match: re.Match[str]) -> str:
    dash, title, number = match.groups()
    is_heading = (
        _CONTINUED.search(title)
        or number.count(".") == 2
        or (dash and number[0].isdigit() and len(number) < 5)
    )
    return f"{number} {title}" if is_heading and not re.search(r"(?:Section|See|No)$", title) else match[0]


def _is_row(words: str) -> bool:
    return bool(re.search(r"\S *\t+ *\S.*\t|\t\S{1,6}$", words))


def _with_glossary(lines: Sequence[_Line]) -> list[_Line]:
    """A list that has each abbreviation above its dash and its meaning becomes a table."""
    words = [line.words if not line.label else "" for line in lines]
    entries = {
        at
        for at, line in enumerate(lines[1:])
        if line.label == "-" and re.fullmatch(r"[A-Za-z]\S{0,9}", words[at])
    }
    if len(entries) < GLOSSARY:
        return list(lines)
    rows: list[_Line] = []
    for at, line in enumerate(lines):
        if at - 1 in entries:
            rows[-1].words += f"\t- {line.words}".rstrip()
            rows[-1].symbols += line.symbols
        elif rows and rows[-1].words.endswith("\t-"):
            rows[-1].words += f" {line.words}"
        else:
            rows.append(line)
    return rows


def _in_columns(lines: Sequence[_Line]) -> list[_Line]:
    """A table that was scanned one cell to a line cannot be put together again, but must fit its page."""

    def is_cell(line: _Line) -> bool:
        return len(line.words) < SHORT // 2 and not (line.label or line.is_row or line.symbols)

    laid_out = []
    for are_cells, group in groupby(lines, is_cell):
        run = list(group)
        if are_cells and len(run) >= LONG_LIST:
            height = -(-len(run) // COLUMNS)
            run = [
                _Line("", "\t".join(each.words for each in run[row::height]), False) for row in range(height)
            ]
        laid_out += run
    return laid_out


def _whole_lines(lines: Sequence[_Line]) -> list[_Line]:
    """Joins a label to its words, a figure to its row, and the lines of a paragraph that was wrapped."""
    whole: list[_Line] = []
    width = 0  # of the line before, as it was scanned
    for at, line in enumerate(lines):
        last = whole[-1] if whole else None
        below = lines[at + 1].words if at + 1 < len(lines) else ""
        if re.fullmatch(SECTION, line.words) and not line.label and _opens_section(line.words, below, whole):
            line = _Line(line.words, "", line.follows_gap, line.symbols)
        joint = _joint(last, line, width) if last else None
        if last and joint is not None:
            last.words += joint + line.words
            last.symbols += line.symbols
        else:
            whole.append(line)
        width = len(line.words)
    for line in whole:
        _tabulate(line)
    return whole


def _opens_section(number: str, below: str, above: Sequence[_Line]) -> bool:
    """Alone on its line, "2.10" is a heading and no figure if it is in the section at hand."""
    chapter = next((line.label.partition(".")[0] for line in above if line.label[:1].isdigit()), "")
    return number.partition(".")[0] == chapter and below[:1].isupper()


def _joint(last: _Line, line: _Line, width: int) -> str | None:
    """What joins a line to the one before, if they are one."""
    if line.label:
        return None
    if not last.words:
        return ""
    if re.fullmatch(r"\[\d\]", last.words):
        return " "
    if re.fullmatch(rf"(?:{_CELL}\s*)+|\d\d?-\d{{1,3}}", line.words) and not last.is_prose:
        return "\t"
    if (
        last.is_row
        or line.is_row
        or _CONTINUED.search(last.words[-NEAR:])
        or _TRAILING_CELLS.search(last.words[-30:])
    ):
        return " " if line.words[0].islower() and last.is_prose else None
    is_open = not last.words.endswith((".", ":", ";"))
    if line.words[0].islower() and is_open and (last.is_prose or " " in line.words or not line.follows_gap):
        return " "
    if line.follows_gap or width > WRAPPED:
        return " " if _CONTINUED.fullmatch(line.words) and not last.is_prose else None
    is_sentence = len(re.findall(r"\b[a-z]{3}", last.words[:NEAR])) > 3
    return " " if is_sentence and width > (SHORT * 2 // 3 if is_open else SHORT) else None


def _tabulate(line: _Line) -> None:
    """The figures that end a line go in cells of their own."""
    cells = None if line.is_prose else _TRAILING_CELLS.search(line.words[-NEAR:])
    if cells and not re.search(
        r"\b(?:is|of|in|at|to|and|[Ss]ee|Section)$", line.words.removesuffix(cells[0])
    ):
        figures = (re.sub(r"\$ +", "$", each) for each in re.findall(_CELL, cells[0]))
        line.words = line.words.removesuffix(cells[0]) + (
            cells[0] if "\t\t" in cells[0] else "\t" + "\t".join(figures)
        )
    line.words = re.sub(r" {2,}", " ", line.words)


def _style(label: str, open_styles: Sequence[tuple[str, str]]) -> str:
    """Labels of one style are at one level. "(i)" is a letter only after "(h)"."""
    if re.fullmatch(BULLET, label):
        return label
    name = label.strip("().")
    is_roman = re.fullmatch("[ivx]+|[IVX]+", name) and not any(
        len(name) == 1 and last.strip("().") == chr(ord(name) - 1) for _, last in open_styles
    )
    kind = "1" if name.isdigit() else "i" if is_roman else "a"
    return label.replace(name, kind.upper() if name.isupper() else kind)


def _indent(lines: Sequence[_Line]) -> None:
    base = 0  # the indent under the last section number
    styles: list[tuple[str, str]] = []  # the open levels under that, each with its last label
    text = 0  # the indent of what has no label
    for at, line in enumerate(lines):
        is_chapter = at < 3 and re.fullmatch(r"\d+\.", line.label) and not base and not styles
        if is_chapter or re.fullmatch(SECTION, line.label):
            line.indent = 0 if is_chapter else min(line.label.rstrip(".").count(".") - 1, 1)
            base = text = line.indent + 1
            styles = []
        elif line.label:
            style = _style(line.label, styles) + " " * (line.is_set_in and line.label == "-")
            known = [each for each, _ in styles]
            if style in known:
                styles = styles[: known.index(style)]
            elif not re.fullmatch(BULLET, line.label):
                styles = [each for each in styles if not re.match(BULLET, each[0])]
            line.indent = base + len(styles)
            styles.append((style, line.label))
            text = base + sum(not re.match(BULLET, each) for each, _ in styles)
        else:
            is_footnote = re.match(r"\[\d\]|\*+ |Note \d", line.words)
            text = 0 if is_footnote else text
            is_under_bullet = text and not line.is_prose and styles and re.match(BULLET, styles[-1][0])
            line.indent = base + len(styles) if is_under_bullet else text


def _paragraphs(lines: Sequence[_Line]) -> Iterator[list[_Line]]:
    """The rows of a table stay together, with the short lines among them, so that their columns line up."""
    paragraph: list[_Line] = []
    for at, line in enumerate(lines):
        in_table = any(each.is_row for each in paragraph)
        if _is_column_title(line) and _leads_to_row(lines, at):
            if paragraph and paragraph[-1].words.startswith("\t") and not line.follows_gap:
                paragraph[-1].words += f"\t{line.words}"
                paragraph[-1].symbols += line.symbols
                continue
            line.words = f"\t{line.words}"
        if in_table:
            stays = _leads_to_row(lines, at)
        elif len(paragraph) == 1 and re.fullmatch(SECTION, paragraph[0].label):
            stays = not (line.follows_gap or line.label or line.is_row)
        else:
            is_list = paragraph and not (line.follows_gap or line.is_prose or paragraph[-1].is_prose)
            stays = bool(is_list) and not line.is_row and bool(re.fullmatch(f"{BULLET}?", line.label))
            stays = stays and paragraph[-1].label == line.label
        if paragraph and not stays:
            yield paragraph
            paragraph = []
        paragraph.append(line)
    if paragraph:
        yield paragraph


def _is_column_title(line: _Line) -> bool:
    return (
        not line.label
        and not line.is_row
        and len(line.words) < 26
        and bool(_COLUMN_TITLE.fullmatch(line.words))
    )


def _leads_to_row(lines: Sequence[_Line], at: int) -> bool:
    for line in lines[at : at + 10]:
        if line.is_row:
            return True
        if line.is_prose or re.fullmatch(SECTION, line.label):
            break
    return False
