"""Rates as rows of a table: the form in which they are shipped, pasted and uploaded."""

from collections.abc import Iterable, Mapping
from copy import copy
from typing import Any

from django.core.exceptions import ValidationError

from accesstariff.core.tables.reading import Row
from accesstariff.core.values import cells
from carriers.directory.fields import identifier
from carriers.tariffs.models import Issuer, Rate

_WORDS = {
    "icb": Rate.Cell.ICB,
    "no_charge": Rate.Cell.NO_CHARGE,
    "n_c": Rate.Cell.NO_CHARGE,
    "unknown": Rate.Cell.UNKNOWN,
    "n_a": Rate.Cell.UNKNOWN,
}
_COLUMN_OF = {"code": "rate", "reference": "amount"}
_kind = cells.one_of({kind: kind for kind in Rate.Kind.values} | {"non-recurring": "nonrecurring"})


def rate_code(text: str) -> str:
    return "-".join(text.lower().split())


def rate_cell(text: str) -> dict[str, Any]:
    """The fields for a cell written as an amount, "see ...", "ICB", "no charge" or "unknown"."""
    if cells.slug(text) in _WORDS:
        return {"cell": _WORDS[cells.slug(text)], "amount": None, "reference": ""}
    if text.lower().startswith("see "):
        return {"cell": Rate.Cell.REFERENCE, "amount": None, "reference": text[4:].strip()}
    amount = cells.price(text)
    if amount.is_signed():
        raise ValueError(f"“{text}” is below zero.")
    return {"cell": Rate.Cell.AMOUNT, "amount": amount, "reference": ""}


def cell_text(rate: Rate) -> str:
    """The cell as `rate_cell` reads it."""
    if rate.amount is not None:
        return f"{rate.amount:f}"
    if rate.cell == Rate.Cell.REFERENCE:
        return f"see {rate.reference}"
    return "ICB" if rate.cell == Rate.Cell.ICB else rate.get_cell_display().lower()


def rate_from_row(row: Row, issuers: Mapping[str, Issuer], known: Rate | None = None) -> Rate:
    """An unsaved rate. Columns that the table lacks keep the values of `known`."""
    rate = copy(known) if known else Rate(name=row.get("name", str), kind=row.get("kind", _kind))
    values: dict[str, Any] = {
        "code": row.get("rate", rate_code),
        "name": row.optional("name", str) or rate.name,
        "kind": row.optional("kind", _kind) or rate.kind,
        "issuer": row.optional("issuer", cells.one_of(issuers)) or rate.issuer,
        "applies": row.cells.get("applies", rate.applies).lower(),
        **row.get("amount", rate_cell),
        **{name: row.cells[name] for name in ("section", "qualifier", "unit", "note") if name in row.cells},
    }
    if "usoc" in row.cells:
        values["usoc"] = row.optional("usoc", identifier("USOC")) or ""
    if "uncertain" in row.cells:
        values["is_uncertain"] = bool(row.optional("uncertain", cells.yes_no))
    for field, value in values.items():
        is_one_line = isinstance(value, str) and field != "note"
        setattr(rate, field, " ".join(value.split()) if is_one_line else value)
    try:
        rate.clean_fields(exclude=["revision", "issuer"])
    except ValidationError as error:
        field, causes = next(iter(error.message_dict.items()))
        raise row.refusal(_COLUMN_OF.get(field, field), " ".join(causes)) from None
    return rate


def rates_merged(rates: Iterable[Rate], rows: Iterable[Row], issuers: Iterable[Issuer]) -> list[Rate]:
    """`rates` with the table's changes, followed by the table's new rates."""
    named = {name: issuer for issuer in issuers for name in (issuer.name, issuer.code)}
    merged = {(rate.code, rate.issuer): rate for rate in rates}
    seen: dict[tuple[str, Issuer | None], Row] = {}
    for row in rows:
        code = row.get("rate", rate_code)
        issuer = row.optional("issuer", cells.one_of(named))
        if issuer is None and (code, None) not in merged:
            owners = [owner for known, owner in merged if known == code]
            if len(owners) > 1:
                raise row.refusal("issuer", f"Several carriers have a rate {code}. Say whose this is.")
            issuer = owners[0] if owners else None
        key = code, issuer
        if key in seen:
            raise row.refusal("rate", f"Row {seen[key].number} also gives {code}.")
        seen[key] = row
        if key not in merged and not row.cells.get("name"):
            raise row.refusal("rate", f"There is no rate {code} here. To add it, give its name and kind.")
        merged[key] = rate_from_row(row, named, merged.get(key))
    return list(merged.values())
