"""Sheets as a Word file, with a section for each. A redline's changes are Word's own tracked changes."""

import re
from collections.abc import Sequence
from io import BytesIO
from itertools import count
from typing import Any

from carriers.tariffs.printing.sheets import Paper, PrintedSheet, papers
from carriers.tariffs.rules.markup import (
    BOOKMARK,
    HEADING_STYLE,
    NAME_STYLE,
    SENTENCE_STYLE,
    STEP_TWIPS,
    SYMBOL_STYLE,
    TITLE_STYLE,
    fingerprint,
)
from carriers.tariffs.rules.redline import Cell, Run
from carriers.tariffs.rules.word_numbering import W
from carriers.tariffs.selectors.paper import Block, Row

DOCX = "application/vnd.openxmlformats-officedocument.wordprocessingml.document"

# Lengths are in Word's twips, of which an inch has 1,440.
TWIP = 635  # in python-docx's units
TEXT_WIDTH = 9300
GUTTER = 700
STAMP = 2880
FIGURE_WIDTH = 1900
_CONTROLS = re.compile("[\0-\x08\x0b-\x1f\ufffe\uffff]")  # which XML cannot hold


def sheets_docx(sheets: Sequence[PrintedSheet], *, redline: bool = False) -> bytes:
    writer = _Writer()
    for at, paper in enumerate(papers(sheets, redline=redline)):
        writer.sheet(paper, is_first=not at)
    file = BytesIO()
    writer.document.save(file)
    return file.getvalue()


def body_fingerprint(blocks: Sequence[Block]) -> str:
    return fingerprint(row.words for block in blocks if block.kind != "sentence" for row in block.rows)


def _add(parent: Any, tag: str, **attributes: object) -> Any:
    element = parent.makeelement(W + tag, {W + name: str(value) for name, value in attributes.items()})
    parent.append(element)
    return element


class _Writer:
    def __init__(self) -> None:
        import docx

        self.document: Any = docx.Document()
        self.body = self.document.element.body
        self.ids = count(1)
        self.document.core_properties.author = self.document.core_properties.comments = ""
        normal: Any = self.document.styles["Normal"]
        normal.font.name = "Times New Roman"
        normal.font.size = 200 * TWIP
        normal.paragraph_format.space_after = 120 * TWIP
        normal.paragraph_format.line_spacing = 1
        settings = self.document.settings.element
        settings.find(f"{W}defaultTabStop").addprevious(_add(settings, "trackRevisions"))
        self.styles = {}
        for name in (TITLE_STYLE, HEADING_STYLE, NAME_STYLE, SENTENCE_STYLE):
            style = self.document.styles.add_style(name, 1)
            style.base_style = style.next_paragraph_style = normal
            style.font.bold = name in (TITLE_STYLE, HEADING_STYLE, NAME_STYLE)
            style.font.italic = name == SENTENCE_STYLE
            self.styles[name] = style.style_id
        self.document.styles[TITLE_STYLE].paragraph_format.alignment = 1
        self.styles[SYMBOL_STYLE] = self.document.styles.add_style(SYMBOL_STYLE, 2).style_id
        section: Any = self.document.sections[0]
        section.left_margin = 1440 * TWIP
        section.right_margin = (12240 - 1440 - TEXT_WIDTH - GUTTER) * TWIP
        section.top_margin = 2900 * TWIP

    def sheet(self, paper: Paper, *, is_first: bool) -> None:
        section = self.document.sections[0] if is_first else self.document.add_section()
        section.header.is_linked_to_previous = section.footer.is_linked_to_previous = False
        self._header(section.header._element, paper)
        self._footer(section.footer._element, paper)
        self.document.core_properties.title = _CONTROLS.sub("", paper.tariff)
        for block in paper.blocks:
            if block.columns > 1:
                self._table(block)
                continue
            for at, row in enumerate(block.rows, 1 - len(block.rows)):
                style = {"title": TITLE_STYLE, "sentence": SENTENCE_STYLE}.get(block.kind, "")
                self._item(self.body, row, style, is_close=at < 0)

    def _header(self, header: Any, paper: Paper) -> None:
        header.clear()
        lines = [self._paragraph(header, "", words) for words in (paper.company, paper.tariff, "")]
        lines += [
            name := self._paragraph(header, NAME_STYLE, paper.name),
            self._paragraph(header, "", paper.cancels),
        ]
        _add(_add(lines[-1].get_or_add_pPr(), "pBdr"), "bottom", val="single", sz=4, space=4)
        for line in lines:
            line.get_or_add_pPr().spacing_after = 0
        for line in lines[:2]:
            line.pPr.ind_right = STAMP * TWIP
        # By this, a copy that comes back shows whether the sheet has changed here in the meantime.
        mark = next(self.ids)
        _add(name, "bookmarkStart", id=mark, name=f"{BOOKMARK}{body_fingerprint(paper.blocks)}_{mark}")
        _add(name, "bookmarkEnd", id=mark)

    def _footer(self, footer: Any, paper: Paper) -> None:
        footer.clear()
        issued = paper.issued and f"Issued: {paper.issued}"
        dates = self._paragraph(footer, "", f"{issued}\tEffective: {paper.effective}").get_or_add_pPr()
        _add(_add(dates, "pBdr"), "top", val="single", sz=4, space=4)
        _add(_add(dates, "tabs"), "tab", val="right", pos=TEXT_WIDTH + GUTTER)
        dates.spacing_after = 0
        rest = [
            paper.transmittal and f"Transmittal No. {paper.transmittal}",
            paper.officer and f"Issued by: {paper.officer}",
        ]
        self._paragraph(footer, "", "\n".join(filter(None, rest)))

    def _paragraph(self, parent: Any, style: str = "", words: str = "") -> Any:
        paragraph = parent.add_p()
        if style:
            paragraph.style = self.styles[style]
        if words:
            paragraph.add_r().text = _CONTROLS.sub("", words)
        return paragraph

    def _item(self, parent: Any, row: Row, style: str = "", *, is_close: bool) -> None:
        paragraph = self._paragraph(parent, style or (HEADING_STYLE if row.is_heading else ""))
        shape = paragraph.get_or_add_pPr()
        if parent is self.body:
            _add(_add(shape, "tabs"), "tab", val="right", pos=TEXT_WIDTH + GUTTER)
            shape.ind_right = GUTTER * TWIP
        if is_close:
            shape.spacing_after = 40 * TWIP
        if row.indent or row.label:
            shape.ind_left = (row.indent + bool(row.label)) * STEP_TWIPS * TWIP
        if row.label:
            shape.first_line_indent = -STEP_TWIPS * TWIP
            self._runs(paragraph, row.label)
            self._runs(paragraph, [Run("\t", row.label[0].change if len(row.label) == 1 else "kept")])
        self._runs(paragraph, row.cells[0])
        if parent is self.body and row.symbol:
            self._symbol(paragraph, f"\t{row.symbol}")
        changes = {run.change for cell in [row.label, *row.cells] for run in cell if run.text.strip()}
        if (
            parent is self.body and not row.symbol and changes in ({"added"}, {"removed"})
        ):  # its paragraph mark goes with it
            self._tracked(_add(shape, "rPr"), changes.pop())

    def _symbol(self, paragraph: Any, words: str) -> None:
        run = paragraph.add_r()
        run.style = self.styles[SYMBOL_STYLE]
        run.text = words

    def _tracked(self, parent: Any, change: str) -> Any:
        return _add(parent, "ins" if change == "added" else "del", id=next(self.ids), author="Redline")

    def _runs(self, paragraph: Any, cell: Cell) -> None:
        for words, change in cell:
            run = paragraph.add_r()
            run.text = _CONTROLS.sub("", words)
            if change != "kept":
                self._tracked(paragraph, change).append(run)
            if change == "removed":
                for text in run.findall(f"{W}t"):
                    text.tag = f"{W}delText"

    def _table(self, block: Block) -> None:
        widths = [*_widths(block), GUTTER]
        table = self.document.add_table(len(block.rows), len(widths))
        table.autofit = False
        for column, width in zip(table._tbl.tblGrid, widths, strict=True):
            column.w = width * TWIP
        for line, row in zip(table._tbl.tr_lst, block.rows, strict=True):
            first, *others, margin = cells = line.tc_lst
            for cell, width in zip(cells, widths, strict=True):
                cell.width = width * TWIP
                cell.clear_content()
            self._item(first, row, is_close=True)
            self._item(margin, Row([[]]), is_close=True)
            margin.p_lst[0].pPr.jc_val = 2
            self._symbol(margin.p_lst[0], row.symbol)
            if len(row.cells) == 1:
                first.grid_span = block.columns
                first.width = TEXT_WIDTH * TWIP
            for at, cell in enumerate(others, 1):
                if len(row.cells) == 1:
                    line.remove(cell)
                    continue
                self._item(
                    cell, Row(row.cells[at : at + 1] or [[]], is_heading=row.is_heading), is_close=True
                )
                if block.kind == "figures" or (block.kind == "rates" and at == 2):
                    cell.p_lst[0].pPr.jc_val = 2
        self._paragraph(self.body).get_or_add_pPr().spacing_after = 0  # or Word joins two tables


def _widths(block: Block) -> list[int]:
    if block.kind == "rates":
        return [1200, TEXT_WIDTH - 4900, 2200, 1500]
    if block.kind == "figures":
        return [TEXT_WIDTH - FIGURE_WIDTH * (block.columns - 1), *[FIGURE_WIDTH] * (block.columns - 1)]
    rows = [row for row in block.rows if len(row.cells) > 1]
    lengths = [
        10
        + min(60, max(sum(len(run.text) for cell in row.cells[at : at + 1] for run in cell) for row in rows))
        for at in range(block.columns)
    ]
    return [TEXT_WIDTH * length // sum(lengths) for length in lengths]
