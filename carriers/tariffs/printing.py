"""Sheets as a PDF, laid out as they are filed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from django.db.models import prefetch_related_objects

from accesstariff.core.output.letters import long_date
from accesstariff.core.output.pdf import query_pdf, render_pdf
from carriers.tariffs.models import SheetRevision
from carriers.tariffs.selectors.companies import CompanyNames
from carriers.tariffs.selectors.comparing import Comparison, Content, Part, compare

TEMPLATE = "tariffs/sheets.typ"


@dataclass(frozen=True)
class PrintedSheet:
    revision: SheetRevision
    previous: SheetRevision | None = None  # what the redline and the margin symbols are measured from
    symbols: Mapping[str, str] = field(default_factory=dict)  # letters, by the keys of the comparison's parts

    def comparison(self) -> Comparison:
        return compare(Content.of(self.previous), Content.of(self.revision))


def sheets_pdf(sheets: Sequence[PrintedSheet], *, officer: str = "", redline: bool = False) -> bytes:
    """A page for each sheet. One that is too long goes on to more pages: see `overlong_sheets`."""
    dated = max(sheet.revision.effective_date for sheet in sheets)
    return render_pdf(TEMPLATE, _data(sheets, officer, redline), dated=dated)


def overlong_sheets(sheets: Sequence[PrintedSheet]) -> list[SheetRevision]:
    """The revisions whose clean copy does not fit one page, even in the smallest type."""
    data = _data(sheets, officer="", redline=False)
    return [sheets[at].revision for at in query_pdf(TEMPLATE, data, "overlong")]


def _data(sheets: Sequence[PrintedSheet], officer: str, redline: bool) -> dict[str, Any]:
    revisions = [revision for sheet in sheets for revision in (sheet.revision, sheet.previous) if revision]
    prefetch_related_objects(revisions, "sheet__tariff", "rates__issuer", "terms__issuer")
    names = CompanyNames.of(revisions[0].sheet.tariff, revisions[0].transmittal)
    return {
        "title": revisions[0].sheet.tariff.name,
        "officer": " ".join(officer.split()),
        "redline": redline,
        "sheets": [_sheet(sheet, names, redline) for sheet in sheets],
    }


def _sheet(sheet: PrintedSheet, names: CompanyNames, redline: bool) -> dict[str, Any]:
    def printed(parts: Sequence[Part]) -> list[dict[str, Any]]:
        # On a clean sheet, a dropped part leaves only its symbol.
        return [
            {"rows": part.marked if redline else part.clean, "symbol": sheet.symbols.get(part.key, "")}
            for part in parts
            if redline or part.new is not None or sheet.symbols.get(part.key)
        ]

    revision = sheet.revision
    comparison = sheet.comparison()
    withdrawal = f"This {revision.sheet.tariff.sheet_word.lower()} is withdrawn."
    return {
        "company": names.on(revision.effective_date),
        "tariff": revision.sheet.tariff.name,
        "name": str(revision),
        "cancels": revision.cancels,
        "issued": long_date(revision.issued_date) if revision.issued_date else "",
        "effective": long_date(revision.effective_date) + (" (assumed)" if revision.is_date_assumed else ""),
        "transmittal": revision.transmittal,
        "note": withdrawal if revision.is_withdrawn else "",
        "title": printed([comparison.title]),
        "paragraphs": printed(comparison.paragraphs),
        "rates": printed(comparison.rates),
        "terms": printed(comparison.terms),
    }
