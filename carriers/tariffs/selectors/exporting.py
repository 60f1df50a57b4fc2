"""A tariff as the files of a folder, which `readers.folders` reads back whole."""

import io
import zipfile
from collections.abc import Sequence
from typing import Any

import yaml

from accesstariff.core.output.spreadsheets import csv_lines
from carriers.tariffs.models import Rate, SheetRevision, Tariff, Term
from carriers.tariffs.readers.rate_rows import cell_text
from carriers.tariffs.selectors.books import revision_order

SHEET_COLUMNS = (
    "sheet revision effective title transmittal issued assumed withdrawn note reason source".split()
)
RATE_COLUMNS = (
    "sheet revision effective section issuer rate name qualifier usoc kind unit amount applies uncertain note"
).split()


def tariff_files(tariff: Tariff) -> dict[str, bytes]:
    """Each file by its name in the folder. Drafts, and transcriptions since corrected, are left out."""
    files = _own_files(tariff)
    if tariff.federal and tariff.federal.is_referenced:
        files |= {f"federal/{name}": content for name, content in _own_files(tariff.federal).items()}
    return files


def tariff_zip(tariff: Tariff) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in tariff_files(tariff).items():
            archive.writestr(f"{tariff.code}/{name}", content)
    return buffer.getvalue()


def _own_files(tariff: Tariff) -> dict[str, bytes]:
    revisions = _revisions(tariff)
    rates = [[*_place(each).values(), *_rate_cells(rate)] for each in revisions for rate in each.rates.all()]
    terms = [_term_entry(each, term) for each in revisions for term in each.terms.all()]
    texts = [_given(_place(each)) | {"text": each.text} for each in revisions if each.text]
    return {
        "tariff.yaml": _yaml(_about(tariff)),
        "sheets.csv": _csv(
            SHEET_COLUMNS, [[*_place(each).values(), *_header_cells(each)] for each in revisions]
        ),
        "rates.csv": _csv(RATE_COLUMNS, rates),
        "terms.yaml": _yaml(terms),
        "text.yaml": _yaml(texts),
    }


def _revisions(tariff: Tariff) -> list[SheetRevision]:
    """By sheet and then by date. Of two that nothing tells apart, only the later was ever in force."""
    official = SheetRevision.objects.official().filter(sheet__tariff=tariff).select_related("sheet")
    revisions = official.prefetch_related("rates__issuer", "terms__issuer")
    ordered = sorted(
        revisions, key=lambda each: (each.sheet.sort_key, each.sheet.number, revision_order(each))
    )
    return list({(each.sheet_id, each.effective_date, each.level or 0): each for each in ordered}.values())


def _about(tariff: Tariff) -> dict[str, Any]:
    words = ("name", "company", "state", "commission", "sheet_word", "rate_band")
    flags = {"interstate": tariff.is_interstate, "filed_by_others": tariff.is_referenced}
    about: dict[str, Any] = {"tariff": _given({name: getattr(tariff, name) for name in words} | flags)}
    if tariff.federal and tariff.federal.is_referenced:
        about["federal"] = tariff.federal.name
    elif tariff.federal:
        about["federal_code"] = tariff.federal.code
    if issuers := dict(tariff.issuers.values_list("code", "name")):
        about["issuers"] = issuers
    return about


def _place(revision: SheetRevision) -> dict[str, str]:
    level = "" if revision.level is None else str(revision.level)
    return {"sheet": revision.sheet.number, "revision": level, "effective": str(revision.effective_date)}


def _header_cells(revision: SheetRevision) -> list[Any]:
    flags = map(_yes, (revision.is_date_assumed, revision.is_withdrawn))
    grounds = revision.note, revision.reason, revision.source
    return [revision.title, revision.transmittal, revision.issued_date, *flags, *grounds]


def _rate_cells(rate: Rate) -> list[str]:
    issuer = rate.issuer.code if rate.issuer else ""
    what = rate.code, rate.name, rate.qualifier, rate.usoc, rate.kind, rate.unit
    return [rate.section, issuer, *what, cell_text(rate), rate.applies, _yes(rate.is_uncertain), rate.note]


def _term_entry(revision: SheetRevision, term: Term) -> dict[str, Any]:
    issuers = [term.issuer.code] if term.issuer else None
    rest = {"section": term.section, "issuers": issuers, "values": term.values}
    return _given({"kind": term.kind, **_place(revision), **rest})


def _given(values: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value}


def _yes(flag: bool) -> str:
    return "yes" if flag else ""


def _csv(header: Sequence[str], rows: Sequence[Sequence[Any]]) -> bytes:
    return "".join(csv_lines(header, rows)).encode("utf-8-sig")  # The mark tells a spreadsheet the encoding.


def _yaml(data: object) -> bytes:
    return yaml.safe_dump(data, allow_unicode=True, sort_keys=False, width=110).encode()
