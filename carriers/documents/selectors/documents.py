from collections.abc import Callable
from typing import Any

from django.db.models import QuerySet

from accesstariff.core.db.records import visible
from carriers.directory.models import User
from carriers.documents.models import Document, DraftSheet

SHEET_FILTERS: dict[str, tuple[str, Callable[[DraftSheet], Any]]] = {
    "all": ("All", lambda sheet: True),
    "to-review": ("To review", lambda sheet: sheet.state == DraftSheet.State.TO_REVIEW),
    "warnings": ("With warnings", lambda sheet: sheet.warnings),
    "check-sheet": (
        "Against the check sheet",
        lambda sheet: any(warning["kind"] == "check-sheet" for warning in sheet.warnings),
    ),
    "figures": ("With rate figures", lambda sheet: sheet.figures),
    "plain": ("With neither", lambda sheet: not (sheet.warnings or sheet.figures)),
}


def documents_of(user: User | None) -> QuerySet[Document]:
    return visible(Document.objects.all(), user)


def kept_sheets(document: Document) -> list[DraftSheet]:
    return list(document.sheets.exclude(state=DraftSheet.State.LEFT_OUT))


def document_report(document: Document) -> dict[str, Any]:
    """The sheets and the warnings, as `import_tariff --json` prints them."""
    sheets = list(document.sheets.all())
    return {
        "document": document.pk,
        "state": document.state,
        "sheets": [
            {
                "number": sheet.number,
                "revision": sheet.level,
                "inferred": sheet.basis == DraftSheet.Basis.INFERRED,
                "numbered": sheet.basis != DraftSheet.Basis.NONE,
                "issued": sheet.issued_date,
                "effective": sheet.effective_date,
                "figures": [figure.amount for figure in sheet.figures],
                "text": sheet.text,
            }
            for sheet in sheets
        ],
        "warnings": [*document.warnings, *(warning for sheet in sheets for warning in sheet.warnings)],
    }
