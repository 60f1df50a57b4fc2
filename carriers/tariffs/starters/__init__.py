"""The starter tariffs. Each folder here holds one, as data.

`tariff.yaml` describes it, `sheets.csv` lists its sheets, `rates.csv` their rates, and each
`terms-*.yaml` the terms on one subject. Where a sheet is listed twice, the earlier row stands for revisions
that are lost. It takes the sheet's usage rates as unknown, so that bills for those days are held.
"""

import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

import yaml
from django.db import transaction
from django.utils import timezone
from simple_history.utils import bulk_create_with_history

from accesstariff.core.tables.reading import Row, read_grids
from accesstariff.core.values import cells
from accesstariff.core.values.errors import Refusal
from carriers.directory.models import User
from carriers.tariffs.models import Issuer, Rate, Sheet, SheetRevision, Tariff, Term
from carriers.tariffs.rules.numbering import sheet_sort_key
from carriers.tariffs.services import unsaved_copy
from carriers.tariffs.tables.rate_rows import rate_cell, rate_from_row

FOLDER = Path(__file__).parent
SOURCE = "Starter tariff, transcribed by a model from a scan. Check it against the filed tariff."


def starter_codes() -> list[str]:
    return sorted(path.parent.name for path in FOLDER.glob("*/tariff.yaml"))


def starters() -> dict[str, dict[str, str]]:
    """Each starter's name, company and state, by its code."""
    return {code: _yaml(FOLDER / code / "tariff.yaml")["tariff"] for code in starter_codes()}


@transaction.atomic
def starter_install(*, code: str, user: User | None = None) -> bool:
    """Install a starter and its empty federal companion. Refuses a code that is no starter's.

    Returns False if it is already there.
    """
    if code not in starter_codes():
        raise Refusal(f"“{code}” is not a starter tariff. They are: {', '.join(starter_codes())}.")
    if Tariff.objects.filter(code=code).exists():
        return False
    folder = FOLDER / code
    about = _yaml(folder / "tariff.yaml")
    federal, _ = Tariff.objects.get_or_create(
        code=f"{code}-fcc", defaults={"name": about["federal"], "is_referenced": True}
    )
    tariff = Tariff.objects.create(code=code, federal=federal, **about["tariff"])
    if user and user.carrier_limit:
        tariff.carriers.set(user.carrier_limit)
    issuers = {
        issuer: Issuer.objects.create(tariff=tariff, code=issuer, name=name)
        for issuer, name in about.get("issuers", {}).items()
    }
    revisions = list(_revisions(folder, tariff, user))
    latest = {revision.sheet.number: revision for revision in revisions}
    rates = list(_rates(folder, latest, issuers))
    terms = list(_terms(folder, latest, issuers))
    lost = [revision for revision in revisions if revision is not latest[revision.sheet.number]]
    rates += list(_unknown_rates(lost, rates))
    bulk_create_with_history([revision.sheet for revision in latest.values()], Sheet, default_user=user)
    SheetRevision.objects.bulk_create(revisions)
    Rate.objects.bulk_create(rates)
    Term.objects.bulk_create(terms)
    return True


@cache
def _yaml(path: Path) -> Any:
    return yaml.safe_load(path.read_text(encoding="utf-8"))


def _rows(path: Path) -> Iterator[Row]:
    return read_grids(path)[0].rows(["sheet"])


def _numbers(text: str) -> list[str]:
    """One sheet number, or each of a run such as "2-40 to 2-49"."""
    run = re.fullmatch(r"(.*?)(\d+) to \1(\d+)", text)
    if run is None:
        return [text]
    prefix, first, last = run.groups()
    return [f"{prefix}{number}" for number in range(int(first), int(last) + 1)]


def _revisions(folder: Path, tariff: Tariff, user: User | None) -> Iterator[SheetRevision]:
    sheets: dict[str, Sheet] = {}
    record = {"reason": "Installed", "source": SOURCE, "accepted_at": timezone.now(), "recorded_by": user}
    for row in _rows(folder / "sheets.csv"):
        header = {
            "title": row.get("title", str),
            "level": row.optional("revision", cells.whole),
            "transmittal": row.cells["transmittal"],
            "issued_date": row.optional("issued", cells.day),
            "effective_date": row.get("effective", cells.day),
            "is_date_assumed": bool(row.optional("assumed", cells.yes_no)),
            "is_withdrawn": bool(row.optional("withdrawn", cells.yes_no)),
            "note": row.cells["note"],
        }
        for number in row.get("sheet", _numbers):
            sheet = Sheet(tariff=tariff, number=number, sort_key=sheet_sort_key(number))
            yield SheetRevision(sheet=sheets.setdefault(number, sheet), **header, **record)


def _rates(folder: Path, revisions: dict[str, SheetRevision], issuers: dict[str, Issuer]) -> Iterator[Rate]:
    for row in _rows(folder / "rates.csv"):
        rate = rate_from_row(row, issuers)
        rate.revision = revisions[row.cells["sheet"]]
        yield rate


def _unknown_rates(lost: list[SheetRevision], rates: list[Rate]) -> Iterator[Rate]:
    """For each lost revision, its sheet's usage rates without their figures."""
    for revision in lost:
        for rate in rates:
            if rate.revision.sheet is revision.sheet and rate.kind == Rate.Kind.USAGE:
                yield unsaved_copy(rate, revision=revision, **rate_cell("unknown"))


def _terms(folder: Path, revisions: dict[str, SheetRevision], issuers: dict[str, Issuer]) -> Iterator[Term]:
    entries = [entry for path in sorted(folder.glob("terms-*.yaml")) for entry in _yaml(path)]
    for entry in entries:
        for code in entry.get("issuers", [None]):
            term = Term(kind=entry["kind"], section=entry["section"], values=entry.get("values", {}))
            term.revision = revisions[entry["sheet"]]
            term.issuer = issuers[code] if code else None
            term.full_clean(exclude=["revision", "issuer"])
            yield term
