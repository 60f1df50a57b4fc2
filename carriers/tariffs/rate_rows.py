"""Rates as rows of a table: the form in which they are shipped, pasted and uploaded."""

from collections.abc import Mapping
from typing import Any

from accesstariff.core.tables import cells
from accesstariff.core.tables.reading import Row
from carriers.tariffs.applicability import parse_applicability
from carriers.tariffs.models import Issuer, Rate
from carriers.tariffs.tables import rate_code

_WORDS = {
    "icb": Rate.Cell.ICB,
    "no_charge": Rate.Cell.NO_CHARGE,
    "n_c": Rate.Cell.NO_CHARGE,
    "unknown": Rate.Cell.UNKNOWN,
    "n_a": Rate.Cell.UNKNOWN,
}


def rate_cell(text: str) -> dict[str, Any]:
    """The fields for a cell written as an amount, "see ...", "ICB", "no charge" or "unknown"."""
    if cells.slug(text) in _WORDS:
        return {"cell": _WORDS[cells.slug(text)], "amount": None, "reference": ""}
    if text.lower().startswith("see "):
        return {"cell": Rate.Cell.REFERENCE, "amount": None, "reference": text[4:].strip()}
    return {"cell": Rate.Cell.AMOUNT, "amount": cells.price(text), "reference": ""}


def _applies(text: str) -> str:
    parse_applicability(text)
    return text.lower()


def rate_from_row(row: Row, issuers: Mapping[str, Issuer]) -> Rate:
    return Rate(
        code=row.get("rate", rate_code),
        name=row.get("name", str),
        kind=row.get("kind", cells.one_of(Rate.Kind.values)),
        issuer=row.optional("issuer", cells.one_of(issuers)),
        applies=row.optional("applies", _applies) or "",
        is_uncertain=bool(row.optional("uncertain", cells.yes_no)),
        **row.get("amount", rate_cell),
        **{column: row.cells.get(column, "") for column in ("section", "qualifier", "unit", "note")},
    )
