"""A Word copy of some sheets as it comes back from counsel, with every tracked change accepted."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from io import BytesIO
from itertools import count
from typing import Any
from zipfile import ZipFile

from accesstariff.core.values.errors import Refusal
from carriers.tariffs.rules import markup
from carriers.tariffs.rules.markup import Returned
from carriers.tariffs.rules.prose import DEEPEST, Line, lines, plain_bullets
from carriers.tariffs.rules.word_numbering import W, numbers_write_out, value

MOST_UNPACKED = 100 * 2**20
_SKIPPED = {"pPr", "rPr", "del", "moveFrom", "instrText", "drawing", "pict", "AlternateContent"}
_SIGNS = {"tab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
_NOT_READ = {
    "footnoteReference": "a footnote",
    "endnoteReference": "an endnote",
    "drawing": "a picture or a text box",
    "pict": "a picture or a text box",
}


@dataclass
class Copy:
    """One sheet."""

    name: str  # as its header gives it
    header: str
    fingerprint: str  # of what was downloaded
    title: str = ""
    body: list[Returned] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # its comments, and what could not be read


def read_copies(name: str, content: bytes) -> list[Copy]:
    import docx

    try:
        if sum(each.file_size for each in ZipFile(BytesIO(content)).infolist()) > MOST_UNPACKED:
            raise Refusal(f"{name}: It unpacks to more than {MOST_UNPACKED >> 20} MB.")
        return _Reader(docx.Document(BytesIO(content))).copies()
    except Refusal:
        raise
    except Exception as error:  # a damaged part fails in python-docx with whatever error it happens to cause
        raise Refusal(
            f"{name}: This is not a Word file (DOCX), or it is damaged or needs a password."
        ) from error


class _Reader:
    def __init__(self, document: Any) -> None:
        numbers_write_out(document)
        self.document = document
        self.styles = {style.style_id: style.name for style in document.styles}
        self.comments = {
            str(each.comment_id): f"{each.author or 'Counsel'} comments: “{each.text.strip()}”"
            for each in document.comments
        }
        self.tables = count(1)
        self._drop_symbols()

    def _drop_symbols(self) -> None:
        """Words that are typed after a margin symbol take its style, and are kept."""
        for run in self.document.element.body.iter(f"{W}r"):
            if self.styles.get(value(run, "rPr/rStyle")) == markup.SYMBOL_STYLE:
                run.text = re.sub(r"\t|\([A-Z]{1,2}\)", "", run.text)

    def copies(self) -> list[Copy]:
        """A section that has the header of the one before carries on its sheet."""
        copies: list[Copy] = []
        for section, blocks in zip(self.document.sections, self._sections(), strict=False):
            copy = self._headed(section.header._element)
            if not copies or copy.name != copies[-1].name:
                copies.append(copy)
            self._read(blocks, copies[-1])
        return copies

    def _sections(self) -> Iterator[list[Any]]:
        blocks = []
        for block in _blocks(self.document.element.body):
            blocks.append(block)
            if block.find(f"{W}pPr/{W}sectPr") is not None:
                yield blocks
                blocks = []
        yield blocks

    def _headed(self, header: Any) -> Copy:
        paragraphs = list(header.iter(f"{W}p"))
        name = next((_text(each) for each in paragraphs if self._style(each) == markup.NAME_STYLE), "")
        marks = (each.get(f"{W}name", "") for each in header.iter(f"{W}bookmarkStart"))
        fingerprint = next((each.split("_")[1] for each in marks if each.startswith(markup.BOOKMARK)), "")
        return Copy(" ".join(name.split()), " ".join(" ".join(map(_text, paragraphs)).split()), fingerprint)

    def _style(self, paragraph: Any) -> str:
        return self.styles.get(value(paragraph, "pPr/pStyle")) or ""

    def _read(self, blocks: list[Any], copy: Copy) -> None:
        joined: list[Any] = []  # paragraphs whose marks are deleted, so that they run on into the next
        for block in blocks:
            copy.notes += [
                self.comments.get(each.get(f"{W}id"), "") for each in block.iter(f"{W}commentReference")
            ]
            found = dict.fromkeys(
                what for tag, what in _NOT_READ.items() if block.find(f".//{W}{tag}") is not None
            )
            copy.notes += [f"The copy has {what}, which is not taken." for what in found]
            if block.tag == f"{W}tbl":
                copy.body += self._rows(block)
            elif self._style(block) == markup.TITLE_STYLE:
                copy.title = " ".join(f"{copy.title} {_text(block)}".split())
            elif self._style(block) != markup.SENTENCE_STYLE:
                joined += [block] if _text(block).strip() else []
                if joined and (block is blocks[-1] or block.find(f"{W}pPr/{W}rPr/{W}del") is None):
                    copy.body.append(Returned(self._line(joined[0], "".join(map(_text, joined)))))
                    joined = []

    def _rows(self, table: Any) -> Iterator[Returned]:
        number = next(self.tables)
        for row in table.iterfind(f"{W}tr"):
            cells = [list(cell.iter(f"{W}p")) for cell in row.iter(f"{W}tc")]
            texts = [" ".join(" ".join(map(_text, cell)).split()) for cell in cells]
            if any(texts) and row.find(f"{W}trPr/{W}del") is None:
                first = self._line(cells[0][0], texts[0])
                words = "\t".join([*first.cells, *texts[1:]]).rstrip("\t")
                yield Returned(replace(first, cells=tuple(words.split("\t"))), number)

    def _line(self, paragraph: Any, text: str) -> Line:
        opening, _, rest = re.sub(" {2,}", " ", text).strip().partition("\n")
        first = lines(opening)[0]
        cells = (*first.cells[:-1], f"{first.cells[-1]}\n{rest}".strip())
        left = value(paragraph, "pPr/ind", "left") or value(paragraph, "pPr/ind", "start") or "0"
        indent = round(float(left) / markup.STEP_TWIPS) - bool(first.label)
        is_heading = bool(re.search("heading", self._style(paragraph), re.I))
        return Line(text, cells, min(max(indent, 0), DEEPEST), first.label, is_heading)


def _blocks(parent: Any) -> Iterator[Any]:
    for child in parent:
        if child.tag in (f"{W}p", f"{W}tbl"):
            yield child
        else:  # such as a content control
            yield from _blocks(child)


def _text(element: Any) -> str:
    """Words that are struck out by hand count as deleted."""
    tag = str(element.tag).rpartition("}")[2]
    if tag in _SKIPPED or any(_is_on(element, flag) for flag in ("strike", "dstrike", "vanish")):
        return ""
    if tag == "t":
        return plain_bullets(element.text or "").replace("\xa0", " ")
    if tag == "sym":
        return plain_bullets(chr(int(element.get(f"{W}char"), 16)))
    return _SIGNS.get(tag) or "".join(map(_text, element))


def _is_on(run: Any, flag: str) -> bool:
    return run.find(f"{W}rPr/{W}{flag}") is not None and value(run, f"rPr/{flag}") not in ("0", "false")
