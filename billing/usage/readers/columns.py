"""Where a table of calls keeps each field: by its header, or by a profile."""

import dataclasses
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from accesstariff.core.tables.reading import HEADER_WITHIN, header_find
from accesstariff.core.values.cells import slug
from accesstariff.core.values.errors import Refusal
from billing.usage.models import Profile
from billing.usage.readers import parts
from billing.usage.readers.fields import ASSIGNED, ENDS, ESSENTIAL, STANDARD
from billing.usage.readers.formats import refuse_other_text
from billing.usage.readers.guessing import preset_for
from billing.usage.readers.parts import Part
from billing.usage.readers.paths import path_key, sample_paths

FEW_ROWS = 10


@dataclass(frozen=True)
class Columns:
    """Where a part keeps each field."""

    cells: dict[str, str]  # SQL for the field's text
    delimiter: str
    width: int
    skip: int = 0  # the rows above the first call
    start_title: str = ""  # tells a repeated header from a call
    paths: dict[str, str] = dataclasses.field(default_factory=dict)  # in XML and JSON, by field
    needed: Sequence[str] = ()  # fields whose path must be in some record
    element: str = ""  # the one that holds a call, in XML


def columns_of(part: Part, profile: Profile | None) -> Columns:
    if part.tree or (profile and profile.shape in Profile.TREES):
        return _tree_columns(part, profile)
    if profile and profile.shape == Profile.Shape.FIXED:
        if part.is_parquet:
            raise Refusal(f"{part.source}: The profile “{profile}” is for text with fixed positions.")
        cells = {field: _fixed_cell(place) for field, place in profile.columns.items()}
        return Columns(cells, parts.UNDIVIDED, 1)
    head = part.head_cells
    if profile and profile.shape == Profile.Shape.NUMBERED:
        places = {field: int(number) - 1 for field, number in profile.columns.items()}
        width = max(map(len, head), default=0)
        needed = max(places.values(), default=0) + 1
        # Where records come in types, a file may have only the short ones that open and close it.
        is_typed = profile.rules.filter(field="status").exclude(exclude="").exists()
        if needed > width and not (is_typed and len(head) < FEW_ROWS and places.get("status", width) < width):
            refuse_other_text(part.beginning, part.source)
            raise Refusal(f"{part.source}: The profile “{profile}” needs {needed} columns, not {width}.")
        return Columns(_cells(places), part.delimiter, max(width, needed))
    if profile:
        names = {field: slug(name) for field, name in profile.columns.items()}
        try:
            at, header = header_find(head, list(names.values()), part.source, names.values())
        except Refusal:
            refuse_other_text(part.beginning, part.source)
            raise
    else:
        at, header = _standard_header(part)
        names = {field: name for name, field in STANDARD.items() if name in header}
    cells = _cells({field: header.index(name) for field, name in names.items()})
    return Columns(cells, part.delimiter, len(header), at + 1, names.get("start", ""))


def _tree_columns(part: Part, profile: Profile | None) -> Columns:
    if profile is None:
        preset = preset_for(part)
        element = preset.settings.get("record_element", "")
        found = {
            path_key(path.removeprefix("@")): path
            for path in sample_paths(part.tree, part.beginning, element)
        }
        if lacking := _lacking_standard(found):
            raise Refusal(
                f"{part.source}: This looks like {preset.title}, and has no field “{lacking}”. It needs an "
                "import profile, which says where each field is and whose calls they are."
            )
        # A field that the first records lack may come in later ones.
        paths = {name: name for name in STANDARD.values()}
        paths |= {name: found[title] for title, name in STANDARD.items() if title in found}
        if "answer" not in found:
            del paths["answer"]
    elif profile.shape == part.tree:
        paths = profile.columns
        element = profile.record_element
    else:
        refuse_other_text(part.beginning, part.source)
        has = Profile.Shape(part.tree).label if part.tree else "a table"
        wanted = profile.get_shape_display().replace("Col", "col").replace("Fixed", "fixed")
        raise Refusal(f"{part.source}: This is {has}, and the profile “{profile}” is for {wanted}.")
    cells = _cells({name: at for at, name in enumerate(paths)})
    needed: list[str] = [name for name in ("start", "called") if name in paths]
    if profile and profile.sample and not part.is_sample:
        # A file may have no answered call. But a path that the sample lacks too is more likely mistyped.
        sampled = set(map(path_key, sample_paths(profile.shape, profile.sample, element)))
        needed += [
            name
            for name in ("calling", "seconds", *ENDS)
            if name in paths and path_key(paths[name]) not in sampled
        ]
    return Columns(cells, parts.UNDIVIDED, len(paths), paths=paths, needed=needed, element=element)


def _lacking_standard(names: Collection[str]) -> str:
    stand_ins = _stand_ins(names)
    needed = (*ESSENTIAL, *ASSIGNED)
    return next((name for name in needed if name not in names and stand_ins.get(name) not in names), "")


def _stand_ins(names: Collection[str]) -> dict[str, str]:
    return {"cic": "ocn", "seconds": "release"} if "answer" in names else {"cic": "ocn"}


def is_cover_sheet(part: Part, profile: Profile | None) -> bool:
    """Is this a few notes that came along with the calls, such as a cover sheet?"""
    if part.tree:
        return False
    if profile and profile.shape not in (Profile.Shape.HEADER, *Profile.TREES):
        return False
    has_times = any(
        line.count(":") >= 2 and len(cells) > 3
        for line, cells in zip(part.head, part.head_cells, strict=True)
    )
    wanted = set(map(slug, profile.columns.values())) if profile else set(STANDARD)
    has_header = any(len(wanted.intersection(map(slug, line))) > 1 for line in part.head_cells)
    return len(part.head) < HEADER_WITHIN and not has_times and not has_header


def _fixed_cell(place: str) -> str:
    """SQL for the characters at a position such as "7-12", or "40"."""
    first, _, last = place.partition("-")
    return f"c0[{int(first)}:{int(last or first)}]"


def _cells(places: Mapping[str, int]) -> dict[str, str]:
    return {field: f"c{at}" for field, at in places.items()}


def _standard_header(part: Part) -> tuple[int, list[str]]:
    if not part.beginning.strip():
        raise Refusal(f"{part.source}: The file is empty.")
    preset = preset_for(part)
    if preset.shape != Profile.Shape.HEADER:
        raise Refusal(
            f"{part.source}: This looks like {preset.title}. It needs an import profile, "
            "which says what its columns mean and whose calls they are."
        )
    names = {slug(cell) for row in part.head_cells for cell in row}
    try:
        return header_find(part.head_cells, (*ESSENTIAL, *ASSIGNED), part.source, STANDARD, _stand_ins(names))
    except Refusal as refusal:
        raise Refusal(f"{refusal} An import profile can read other layouts.") from None
