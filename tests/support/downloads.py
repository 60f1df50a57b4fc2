"""Reading the PDFs and workbooks that the product makes."""

from io import BytesIO

from pypdfium2 import PdfDocument
from python_calamine import CalamineWorkbook


def pdf_lines(pdf):
    """Each page's lines."""
    return [page.get_textpage().get_text_range().splitlines() for page in PdfDocument(pdf)]


def pdf_pages(pdf):
    """Each page's words, however they are wrapped. Those that run off the page are left out."""
    return [" ".join(page.get_textpage().get_text_bounded().split()) for page in PdfDocument(pdf)]


def pdf_text(pdf):
    return " ".join(pdf_pages(pdf))


def sheets(xlsx):
    """Each sheet's rows, by its name."""
    book = CalamineWorkbook.from_filelike(BytesIO(xlsx))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def sheet_rows(xlsx):
    return next(iter(sheets(xlsx).values()))
