"""The starter tariffs. Each folder here holds one, as data.

`tariff.yaml` describes it, `sheets.csv` lists its sheets, `rates.csv` their rates, and each
`terms-*.yaml` the terms on one subject. A term on a sheet that is not listed gives that sheet's `title`.
"""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml
from django.db import transaction

from accesstariff.core.errors import Refusal
from accesstariff.core.tables import cells
from accesstariff.core.tables.reading import Row, read_grids
from carriers.tariffs.models import Issuer, Rate, Sheet, SheetRevision, Tariff, Term
from carriers.tariffs.rate_rows import rate_from_row
from carriers.tariffs.services import revision_record

FOLDER = Path(__file__).parent
SOURCE = "Starter tariff, transcribed by a model from a scan. Check it against the filed tariff."


def starter_codes() -> list[str]:
    return sorted(path.parent.name for path in FOLDER.glob("*/tariff.yaml"))


def starters() -> dict[str, dict[str, str]]:
    """Each starter's name, company and state, by its code."""
    return {code: _yaml(FOLDER / code / "tariff.yaml")["tariff"] for code in starter_codes()}


@transaction.atomic
def starter_install(*, code: str, user: Any = None) -> bool:
    """Install a starter and its empty federal companion. Returns False if it is already there."""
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
    revisions = {row.cells["sheet"]: _revision(row) for row in _rows(folder / "sheets.csv")}
    rates: dict[str, list[Rate]] = defaultdict(list)
    for row in _rows(folder / "rates.csv"):
        rates[row.get("sheet", cells.one_of(list(revisions)))].append(rate_from_row(row, issuers))
    terms: dict[str, list[Term]] = defaultdict(list)
    for entry in (entry for path in sorted(folder.glob("terms-*.yaml")) for entry in _yaml(path)):
        if entry["sheet"] not in revisions:
            revisions[entry["sheet"]] = SheetRevision(title=entry["title"], **about["unlisted_sheets"])
        terms[entry["sheet"]] += [
            Term(
                kind=entry["kind"],
                section=entry["section"],
                values=entry.get("values", {}),
                issuer=issuers[name] if name else None,
            )
            for name in entry.get("issuers", [None])
        ]
    for number, revision in revisions.items():
        revision.sheet = Sheet.objects.create(tariff=tariff, number=number)
        revision.reason, revision.source = "Installed", SOURCE
        revision_record(revision=revision, rates=rates[number], terms=terms[number], user=user)
    return True


def _yaml(path: Path) -> Any:
    return yaml.safe_load(path.read_text(encoding="utf-8"))


def _rows(path: Path) -> Iterator[Row]:
    return read_grids(path)[0].rows(["sheet"])


def _revision(row: Row) -> SheetRevision:
    return SheetRevision(
        title=row.get("title", str),
        level=row.optional("revision", cells.whole),
        effective_date=row.get("effective", cells.day),
        is_date_assumed=bool(row.optional("assumed", cells.yes_no)),
        note=row.cells["note"],
    )
