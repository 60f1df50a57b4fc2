"""The text of a Word document, with each section's header and footer on each of its pages."""

from collections.abc import Iterator
from io import BytesIO
from typing import Any

from carriers.tariffs.rules.word_numbering import numbers_write_out

_MARKS = {"tab": "\t", "ptab": "\t", "cr": "\n", "noBreakHyphen": "-", "lastRenderedPageBreak": "\f"}
_UNPRINTED = {"pPr", "rPr", "del", "moveFrom", "Fallback"}
_W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
_PAGE_NUMBER = "\ue000"


def docx_text(content: bytes) -> str:
    import docx

    try:
        document = docx.Document(BytesIO(content))
        numbers_write_out(document)
        return _pages(document)
    except Exception as error:  # a damaged part fails in python-docx with whatever error it happens to cause
        raise ValueError("This is not a Word document, or it is damaged.") from error


def _pages(document: Any) -> str:
    pages: list[str] = []
    number = 0
    for section, body in zip(document.sections, _section_bodies(document.element.body), strict=False):
        restart = section._sectPr.xpath("w:pgNumType/@w:start")
        if restart:
            number = int(restart[0]) - 1
        for at, page in enumerate([page for page in body.split("\f") if page.strip()] or [""]):
            number += 1
            is_first = at == 0 and section.different_first_page_header_footer
            header = section.first_page_header if is_first else section.header
            footer = section.first_page_footer if is_first else section.footer
            text = f"{_text(header._element)}{page}\n{_text(footer._element)}"
            pages.append(text.replace(_PAGE_NUMBER, str(number)))
    return "\f".join(pages) if pages else _text(document.element.body)


def _section_bodies(body: Any) -> Iterator[str]:
    text = ""
    for block in body:
        text += _text(block)
        if next(block.iter(f"{_W}sectPr"), None) is not None:
            yield text
            text = ""


def _text(element: Any) -> str:
    tag = str(element.tag).rpartition("}")[2]
    if tag in _UNPRINTED:
        return ""
    if tag == "t":
        return element.text or ""
    if tag == "sym":
        return chr(int(element.get(f"{_W}char"), 16))
    if tag == "br":
        return "\f" if element.get(f"{_W}type") == "page" else "\n"
    if tag == "fldSimple" and _is_page_field(element.get(f"{_W}instr")):
        return _PAGE_NUMBER
    if tag == "tr":
        return _row([_text(cell) for cell in element.iterfind(f"{_W}tc")])
    if tag == "p":
        page_break = element.find(f"{_W}pPr/{_W}pageBreakBefore")
        starts_page = page_break is not None and page_break.get(f"{_W}val") not in ("0", "false")
        paragraph = "".join(_runs(element)) + "\n"
        return f"\f{paragraph}" if starts_page else paragraph
    return _MARKS.get(tag) or "".join(map(_text, element))


def _row(cells: list[str]) -> str:
    """Cells side by side; or one after another where the table only lays out blocks of text."""
    page_break = "\f" if any("\f" in cell for cell in cells) else ""
    cells = [cell.replace("\f", "").strip() for cell in cells]
    separator = "\n" if any("\n" in cell for cell in cells) else "\t"
    return page_break + separator.join(cells) + "\n"


def _runs(paragraph: Any) -> Iterator[str]:
    """A page-number field stores the number of one page only, so it gives way to a mark."""
    in_page_field = False
    for run in paragraph:
        if _is_page_field(run.findtext(f"{_W}instrText")):
            in_page_field = True
            yield _PAGE_NUMBER
        if not in_page_field:
            yield _text(run)
        if run.find(f"{_W}fldChar[@{_W}fldCharType='end']") is not None:
            in_page_field = False


def _is_page_field(instruction: str | None) -> bool:
    return (instruction or "").split()[:1] == ["PAGE"]
