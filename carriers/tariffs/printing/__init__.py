"""Sheets as they are filed: in a PDF, or in Word for counsel."""

from carriers.tariffs.printing.pdf import font_fault, overlong_sheets, sheets_pdf
from carriers.tariffs.printing.sheets import PrintedSheet, as_filed
from carriers.tariffs.printing.word import DOCX, sheets_docx

__all__ = ["DOCX", "PrintedSheet", "as_filed", "font_fault", "overlong_sheets", "sheets_docx", "sheets_pdf"]
