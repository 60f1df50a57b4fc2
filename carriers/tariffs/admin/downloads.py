from collections.abc import Sequence

from django.http import HttpRequest, HttpResponse

from accesstariff.core.output.downloads import download
from carriers.tariffs.printing import DOCX, PrintedSheet, sheets_docx, sheets_pdf


def sheets_download(
    request: HttpRequest, name: str, sheets: Sequence[PrintedSheet], *, redline: bool = False
) -> HttpResponse:
    """A PDF or, with `?format=docx`, a Word file."""
    if request.GET.get("format") == "docx":
        return download(f"{name}.docx", sheets_docx(sheets, redline=redline), DOCX)
    return download(f"{name}.pdf", sheets_pdf(sheets, redline=redline))
