"""Reading a filed tariff into sheets. Nothing here touches the database."""

import re
import textwrap
from collections import Counter
from collections.abc import Sequence

from accesstariff.core.values.errors import Refusal
from carriers.documents.readers import ocr
from carriers.documents.readers.check_sheets import check_sheet_entries, is_check_sheet
from carriers.documents.readers.checks import check_against, check_headers, missing_sheets
from carriers.documents.readers.dates import find_dates, find_transmittal
from carriers.documents.readers.extraction import extract_text, no_text, recognize
from carriers.documents.readers.headers import STAND_IN, Header
from carriers.documents.readers.sequence import infer_numbers
from carriers.documents.readers.sheets import Basis, Finding, FoundSheet, Reading
from carriers.documents.readers.splitting import Piece, split

_HEADING = re.compile(
    r"[-\s]*\d+(?:\.\d+)*\.?\s+_?([A-Z][^\t$]{2,70}?)(?<![.,])\s*(?:\(?Cont(?:['’]?d|inued).*)?"
)


def read_tariff(name: str, content: bytes) -> Reading:
    """Split the file `name` into sheets. Raises Refusal if it holds no text that can be read."""
    recognized = recognize(name, content)
    text, is_pdf = extract_text(name, content, recognized)
    pieces = split(text, is_paged=is_pdf)
    headers = [piece.header for piece in pieces]
    by_section = _restarts_in_sections([header for header in headers if header])
    entries = [
        entry
        for piece in pieces
        if is_check_sheet(piece.text_lines)
        for entry in check_sheet_entries(piece.text_lines, by_section=by_section)
    ]
    printed = [_printed_number(header, by_section) for header in headers]
    remnants = [header.remnant if header else "" for header in headers]
    numbers = infer_numbers(printed, remnants, {number for number, _ in entries})
    sheets = []
    for place, (piece, read, number) in enumerate(zip(pieces, printed, numbers, strict=True), 1):
        if read:
            sheets.append(_sheet(piece, number, "header"))
        elif number:
            sheets.append(_sheet(piece, number, "inferred"))
        else:
            sheets.append(_sheet(piece, f"{STAND_IN} {place}", "none"))
    if is_pdf and not any(headers) and not any(sheet.text for sheet in sheets):
        raise Refusal(f"{name}: {no_text()}")  # its only text is the commission's stamp
    for sheet in sheets:
        if recognized.keys() & sheet.pages:
            sheet.warn("ocr", "It was read from a picture by OCR, so its figures are uncertain.")
    check_headers(sheets)
    check_against(entries, sheets)
    warnings = _blank_pages(text) if is_pdf else []
    warnings += missing_sheets(entries, sheets)
    words = Counter(header.word for header in headers if header)
    return Reading(sheets, max(words, key=words.__getitem__, default="Sheet"), warnings)


def _restarts_in_sections(headers: Sequence[Header]) -> bool:
    places = {(header.section, header.number) for header in headers if header.section and header.number}
    return len(places) > len({number for _, number in places})


def _printed_number(header: Header | None, by_section: bool) -> str:
    if not (header and header.number):
        return ""
    part, _, number = header.number.rpartition(" ")
    if by_section and header.section and number[0].isdigit() and "-" not in number:
        return f"{part} {header.section}-{number}".strip()
    return header.number


def _sheet(piece: Piece, number: str, basis: Basis) -> FoundSheet:
    dates = find_dates(piece.lines)
    return FoundSheet(
        number=number,
        basis=basis,
        level=piece.header.level if piece.header else None,
        title=_title(piece.text_lines),
        text=_tidy(piece.text_lines),
        source=_tidy(piece.lines),
        pages=piece.pages,
        transmittal=find_transmittal([piece.lines[at] for at in sorted(piece.margin)]),
        issued_date=dates.issued,
        effective_date=dates.effective,
        is_date_assumed=dates.is_assumed,
    )


def _tidy(lines: Sequence[str]) -> str:
    text = textwrap.dedent("\n".join(line.rstrip() for line in lines))
    return re.sub(r"\n{3,}", "\n\n", text).strip("\n")


def _title(lines: Sequence[str]) -> str:
    """The last of the numbered headings that open the sheet; failing those, its first line."""
    if is_check_sheet(lines):
        return "Check sheet"
    text = re.sub(r"^([-\s\d.]+)\n", r"\1 ", "\n".join(lines), flags=re.M)  # a number above its heading
    filled = [line.strip() for line in text.split("\n") if re.search(r"[A-Za-z]{3}", line)]
    headings = [match[1] for line in filled[:4] if (match := _HEADING.fullmatch(line))]
    if not filled:
        return "No text"
    title = headings[-1] if headings else filled[0]
    return textwrap.shorten(title, 80, placeholder="…")


def _blank_pages(text: str) -> list[Finding]:
    blank = [str(number) for number, page in enumerate(text.split("\f"), 1) if not page.strip()]
    message = f"These pages of the PDF have no text, and may be scans: {', '.join(blank)}."
    if not ocr.is_installed():
        message += f" {ocr.INSTALL}"
    return [Finding("", "no-text", message)] if blank else []
