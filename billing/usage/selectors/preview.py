"""What a profile makes of its sample lines."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from accesstariff.core.db.records import visible
from accesstariff.core.tables.text import clean
from accesstariff.core.values.errors import Refusal
from billing.usage.models import Profile
from billing.usage.readers.fields import EMPTY, EXCLUDED, NO_ACCOUNT, TITLES, UNANSWERED_LEG
from billing.usage.readers.files import part_read
from billing.usage.readers.guessing import header_of
from billing.usage.readers.parts import Part
from billing.usage.readers.paths import path_key, sample_paths
from billing.usage.rules.codes import is_cic
from billing.usage.selectors.suspense import CALL_FIELDS, CALL_TITLES, call_cells
from billing.usage.store import folders
from billing.usage.store.engine import engine
from billing.usage.store.owners import Owners
from carriers.directory.models import Office, User

COLUMNS = ("Row", *CALL_TITLES)
SHOWN = 12
_IS_LEG = "ms = 0 AND call_id IS NOT NULL AND max(ms) OVER (PARTITION BY office, start, call_id) > 0"


def sample_columns(profile: Profile) -> list[tuple[str, str]]:
    """Each column or path of the sample as a choice, with one of its values."""
    if profile.shape in Profile.TREES:
        paths = sample_paths(profile.shape, profile.sample, profile.record_element)
        return [(path, value[:30]) for path, value in paths.items()]
    rows = _rows(profile)
    if profile.shape != Profile.Shape.HEADER:
        fullest = max(rows, key=lambda row: (len(row), sum(map(bool, row))), default=[])
        return [(str(at), f"{at}: {cell[:30]}") for at, cell in enumerate(fullest, 1)]
    header = header_of(rows)
    example = dict(zip(header, rows[-1] if rows else [], strict=False))
    return [
        (clean(title), f"{clean(title)}: {example.get(title, '')[:30]}") for title in header if clean(title)
    ]


def sample_header(profile: Profile) -> list[str]:
    """The cells of the row that is the header, if the sample has one."""
    return [clean(cell) for cell in header_of(_rows(profile))]


def absent_paths(profile: Profile) -> list[str]:
    """Those of the profile's paths that no record of the sample has. One may be mistyped."""
    if profile.shape not in Profile.TREES or not profile.sample:
        return []
    present = {path_key(path) for path, _ in sample_columns(profile)}
    return [path for path in profile.columns.values() if path_key(path) not in present]


def sample_rows(profile: Profile, user: User | None = None) -> list[dict[str, Any]]:
    """The first records, each with its `cells`, its `result` in words and a `tone`."""
    if missing := [TITLES[field].lower() for field in profile.missing_fields]:
        raise Refusal(f"Say where to find: {', '.join(missing)}.")
    if not profile.sample:
        raise Refusal("This profile has no sample yet. Choose New sample to see what it makes of a file.")
    with TemporaryDirectory() as name, engine() as db:
        folder = Path(name)
        (folder / "sample").write_text(profile.sample, encoding="utf-8")
        part = _sample(profile, folder / "sample")
        first_row = part_read(db, part, profile, folder / folders.RECORDS)
        read = folders.records(folder, first_row)
        query = f"SELECT row, cause, cell, unread, {_IS_LEG}, {CALL_FIELDS} FROM {read} ORDER BY row"
        records = [record for record in db.execute(query).fetchall() if record[1] != EMPTY][:SHOWN]
    owners = Owners()
    offices = dict(visible(Office.objects.all(), user).values_list("pk", "clli"))
    rows = []
    for row, cause, cell, unread, is_leg, *call in records:
        start, office, cic = call[:3]
        if cause == EXCLUDED:
            result = f"Excluded: {cell}"
            tone = ""
        elif cause:
            result = f"{cause}: {cell}" if cell else cause
            tone = "bad"
        elif is_leg:
            result = f"Excluded: {UNANSWERED_LEG}"
            tone = ""
        elif office in offices and owners.account(office, cic, start.date()):
            result = f"Accepted, but this is no number. {unread}" if unread else "Accepted"
            tone = "warn" if unread else "good"
        else:
            result = f"{NO_ACCOUNT} on that day" if is_cic(cic) else owners.why_nobody(office, cic)
            tone = "warn"
        rows.append({"cells": [row, *call_cells(call, offices)], "result": result, "tone": tone})
    return rows


def _rows(profile: Profile) -> list[list[str]]:
    return [row for row in _sample(profile, Path()).head_cells if any(row)]


def _sample(profile: Profile, path: Path) -> Part:
    if profile.shape in Profile.TREES:
        return Part("The sample", path, [profile.sample], tree=profile.shape, is_sample=True)
    return Part("The sample", path, profile.sample.split("\n"), is_sample=True)
