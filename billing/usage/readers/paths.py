"""Taking the values at chosen paths from a file of XML or JSON Lines, as rows of cells for DuckDB."""

import re
from collections.abc import Collection, Iterator, Mapping
from functools import lru_cache, partial
from pathlib import Path

from accesstariff.core.tables.text import LONGEST_LINE, UNDIVIDED, text_lines
from accesstariff.core.values.cells import slug
from accesstariff.core.values.errors import Refusal
from billing.usage.readers.parts import Part, rows_of_copy
from billing.usage.readers.trees import Values, XmlReader, json_records, sample_records

NOT_JSON = "The line is not a JSON object"
REPEATED = "The record has a chosen path more than once. Add [1] to the path to take the first"
BRANCH = "The record has further fields under a chosen path, and no value there"

_CHUNK = 1 << 16
_LONGEST_VALUE = LONGEST_LINE // 100
_INDEX = re.compile(r"\[([1-9][0-9]{0,3})\]\Z")
_BREAKS = dict.fromkeys(map(ord, f"\0\r\n{UNDIVIDED}"), " ")


def sample_paths(kind: str, sample: str, element: str) -> dict[str, str]:
    """The paths in the beginning of a file, each with one of its values."""
    found: dict[str, str] = {}
    for record in sample_records(kind, sample, element):
        for path, values in record.items():
            found[path] = found.get(path) or values[0]
    branches = {path.rpartition("/")[0] for path in found}
    return {path: value for path, value in found.items() if value or path not in branches}


@lru_cache(4096)  # The same few paths come in every record.
def path_key(path: str) -> str:
    """What two spellings of one path have in common."""
    return slug(re.sub(r"\[\d+\]$", "", path).replace("@", "at "))


def rows_by_path(
    part: Part, element: str, paths: Mapping[str, str], needed: Collection[str], copy: Path
) -> str:
    """SQL for a row of each record, with a cell for each of `paths`. Refuses if none has a `needed` field."""
    places = [(path_key(path), _index(path)) for path in paths.values()]
    seen: set[str] = set()
    with copy.open("w", encoding="utf-8", errors="replace", newline="") as file:
        for record in _records(part, element, paths):
            by_key = {path_key(path): values for path, values in (record or {}).items()}
            seen.update(key for key, _ in places if key in by_key)
            branches = {path_key(path.rpartition("/")[0]) for path in record or {} if "@" not in path}
            flaw = NOT_JSON if record is None else ""
            cells = []
            for key, index in places:
                values = by_key.get(key, [])
                if not index and len(set(values)) > 1:
                    flaw = REPEATED
                elif key in branches and not any(values):
                    flaw = BRANCH
                chosen = values[index - 1 : index] if index else values[:1]
                cells.append("".join(chosen)[:_LONGEST_VALUE].translate(_BREAKS))
            file.write(UNDIVIDED.join([*cells, flaw]) + "\n")
    # A file with no calls has only a header and a trailer, or no records at all.
    lacking = [field for field in needed if path_key(paths[field]) not in seen]
    if lacking and copy.stat().st_size and (len(lacking) < len(needed) or not seen):
        raise Refusal(f"{part.source}: No record has “{paths[lacking[0]]}”. Check the profile's paths.")
    return rows_of_copy(copy, len(paths))


def _index(path: str) -> int:
    """2 for `leg/number[2]`, and 0 if the path does not say which."""
    match = _INDEX.search(path)
    return int(match[1]) if match else 0


def _records(part: Part, element: str, paths: Mapping[str, str]) -> Iterator[Values | None]:
    if part.is_sample:
        yield from sample_records(part.tree, part.beginning, element)
    elif part.tree == "json":
        yield from json_records(text_lines(part.path, part.source))
    else:
        signs = [re.sub(r".*[/@]|\[\d+\]$", "", paths[name]) for name in ("start", "called") if name in paths]
        with part.path.open("rb") as file:
            yield from XmlReader(element, part.source, signs).records(iter(partial(file.read, _CHUNK), b""))
