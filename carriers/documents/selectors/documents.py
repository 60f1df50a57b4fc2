from collections.abc import Callable
from typing import Any

from django.db.models import QuerySet

from accesstariff.core.db.records import visible
from accesstariff.core.values.words import counted
from carriers.directory.models import User
from carriers.documents.models import Document, DraftSheet

SHEET_FILTERS: dict[str, tuple[str, Callable[[DraftSheet], Any]]] = {
    "all": ("All", lambda sheet: True),
    "to-review": ("To review", lambda sheet: sheet.state == DraftSheet.State.TO_REVIEW),
    "warnings": ("With warnings", lambda sheet: sheet.warnings),
    "check-sheet": ("Against the check sheet", lambda sheet: sheet.is_warned("check-sheet")),
    "unsure": ("Place unsure", lambda sheet: sheet.is_warned("unsure")),
    "left-out": ("Left out", lambda sheet: sheet.state == DraftSheet.State.LEFT_OUT),
    "figures": ("With rate figures", lambda sheet: sheet.figures),
    "plain": ("With neither", lambda sheet: not (sheet.warnings or sheet.figures)),
}


def documents_of(user: User | None) -> QuerySet[Document]:
    return visible(Document.objects.all(), user)


def kept_sheets(document: Document) -> list[DraftSheet]:
    return list(document.sheets.exclude(state=DraftSheet.State.LEFT_OUT))


def outcome(document: Document, is_new: bool) -> str:
    """What importing a file has just done."""
    if not is_new:
        return "This file has been imported before, and nothing has changed."
    sheets = list(document.sheets.all())
    word = document.sheet_word.lower()
    if not document.is_text_only:
        return f"{counted(len(sheets), word)} to review."
    kept = kept_sheets(document)
    counts = {
        "May belong on a neighbour": sum(sheet.is_warned("unsure") for sheet in kept),
        "Read by OCR, with uncertain figures": sum(sheet.is_recognized for sheet in kept),
        "Left out": len(sheets) - len(kept),
    }
    rest = [f"{label}: {count:,}." for label, count in counts.items() if count]
    return " ".join([f"The text of {counted(len(kept), word)} is on record.", *rest])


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
                "inferred": sheet.basis in (DraftSheet.Basis.INFERRED, DraftSheet.Basis.CONTENT),
                "numbered": sheet.basis != DraftSheet.Basis.NONE,
                "issued": sheet.issued_date,
                "effective": sheet.effective_date,
                "figures": [figure.amount for figure in sheet.figures],
                "uncertain": sheet.is_recognized,
                "left_out": sheet.state == DraftSheet.State.LEFT_OUT,
                "text": sheet.text,
            }
            for sheet in sheets
        ],
        "warnings": [*document.warnings, *(warning for sheet in sheets for warning in sheet.warnings)],
    }
