"""What a profile makes of its sample lines."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from accesstariff.core.db.records import visible
from accesstariff.core.tables.text import clean
from accesstariff.core.values.errors import Refusal
from billing.usage.models import Profile
from billing.usage.readers.fields import EMPTY, ESSENTIAL, EXCLUDED, NO_ACCOUNT, TITLES
from billing.usage.readers.files import part_read
from billing.usage.readers.parts import Part
from billing.usage.readers.presets import header_of
from billing.usage.rules.codes import is_cic
from billing.usage.selectors.suspense import CALL_FIELDS, CALL_TITLES, call_cells
from billing.usage.store import folders
from billing.usage.store.engine import engine
from billing.usage.store.owners import Owners
from carriers.directory.models import Office, User

COLUMNS = ("Row", *CALL_TITLES)
SHOWN = 12


def sample_columns(profile: Profile) -> list[tuple[str, str]]:
    """Each column of the sample as a choice, with one of its cells."""
    rows = [row for row in _sample(profile, Path()).head_cells if any(row)]
    fullest = header_of(rows)
    if profile.shape != Profile.Shape.HEADER:
        return [(str(at), f"{at}: {cell[:30]}") for at, cell in enumerate(fullest, 1)]
    example = dict(zip(fullest, rows[-1] if rows else [], strict=False))
    return [
        (clean(title), f"{clean(title)}: {example.get(title, '')[:30]}") for title in fullest if clean(title)
    ]


def sample_rows(profile: Profile, user: User | None = None) -> list[dict[str, Any]]:
    """The first records, each with its `cells`, its `result` in words and a `tone`."""
    if missing := [TITLES[field].lower() for field in ESSENTIAL if field not in profile.columns]:
        raise Refusal(f"Say where to find: {', '.join(missing)}.")
    with TemporaryDirectory() as name, engine() as db:
        folder = Path(name)
        (folder / "sample").write_text(profile.sample, encoding="utf-8")
        part = _sample(profile, folder / "sample")
        first_row = part_read(db, part, profile, folder / folders.RECORDS)
        query = (
            f"SELECT row, cause, cell, {CALL_FIELDS} FROM {folders.records(folder, first_row)} ORDER BY row"
        )
        records = [record for record in db.execute(query).fetchall() if record[1] != EMPTY][:SHOWN]
    owners = Owners()
    offices = dict(visible(Office.objects.all(), user).values_list("pk", "clli"))
    rows = []
    for row, cause, cell, *call in records:
        start, office, cic = call[:3]
        if cause == EXCLUDED:
            result = f"Excluded: {cell}"
            tone = ""
        elif cause:
            result = f"{cause}: {cell}" if cell else cause
            tone = "bad"
        elif office in offices and owners.account(office, cic, start.date()):
            result = "Accepted"
            tone = "good"
        else:
            result = f"{NO_ACCOUNT} on that day" if is_cic(cic) else owners.why_nobody(office, cic)
            tone = "warn"
        rows.append({"cells": [row, *call_cells(call, offices)], "result": result, "tone": tone})
    return rows


def _sample(profile: Profile, path: Path) -> Part:
    return Part("The sample", path, profile.sample.split("\n"))
