"""Sheets as they are filed: in a PDF, or in Word for counsel."""

from carriers.tariffs.printing.pdf import overlong_sheets, sheets_pdf, unprintable
from carriers.tariffs.printing.sheets import PrintedSheet, as_filed

__all__ = ["PrintedSheet", "as_filed", "overlong_sheets", "sheets_pdf", "unprintable"]
