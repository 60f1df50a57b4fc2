from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

from accesstariff.core.output.pdf import query_pdf, render_pdf
from carriers.tariffs.models import SheetRevision
from carriers.tariffs.printing.sheets import PrintedSheet, papers
from carriers.tariffs.rules.prose import plain_bullets

TEMPLATE = "tariffs/sheets.typ"
MOST_NAMED = 8


def sheets_pdf(sheets: Sequence[PrintedSheet], *, officer: str = "", redline: bool = False) -> bytes:
    """A page for each sheet. One that is too long goes on to more pages: see `overlong_sheets`."""
    dated = max(sheet.revision.effective_date for sheet in sheets)
    signed = [replace(sheet, officer=officer or sheet.officer) for sheet in sheets]
    return render_pdf(TEMPLATE, _data(signed, redline), dated=dated)


def overlong_sheets(sheets: Sequence[PrintedSheet]) -> list[SheetRevision]:
    """The revisions whose clean copy does not fit one page, even in the smallest type."""
    return [sheets[at].revision for at in query_pdf(TEMPLATE, _data(sheets, redline=False), "overlong")]


def unprintable(text: str) -> list[str]:
    """The characters of `text` that no font has."""
    unusual = sorted(each for each in set(plain_bullets(text)) if not (" " <= each <= "~" or each.isspace()))
    return _lacking("".join(unusual)) if unusual else []


@lru_cache(maxsize=256)
def _lacking(characters: str) -> list[str]:
    return query_pdf("tariffs/characters.typ", {"characters": list(characters)}, "lacking")


def font_fault(text: str) -> str:
    """What to tell whoever wrote `text`, if some of it cannot be printed."""
    named = [f"“{each}” (U+{ord(each):04X})" for each in unprintable(text)]
    if not named:
        return ""
    listed = ", ".join(named[:MOST_NAMED]) + (" and others" if named[MOST_NAMED:] else "")
    return f"The font lacks {listed}, which would print as an empty box. Type something else there."


def _data(sheets: Sequence[PrintedSheet], redline: bool) -> dict[str, Any]:
    printed = [
        vars(paper) | {"blocks": [(block.kind, list(map(vars, block.rows))) for block in paper.blocks]}
        for paper in papers(sheets, redline=redline)
    ]
    return {"title": printed[0]["tariff"], "sheets": printed}
