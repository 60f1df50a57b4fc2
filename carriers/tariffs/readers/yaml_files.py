"""YAML in which every value stays as typed, so that section 2.10 is not 2.1 and no figure is a float."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from accesstariff.core.tables.text import NOT_TEXT, decode
from accesstariff.core.tables.unpacking import MB, check_size
from accesstariff.core.values.cells import Parser, T, slug
from accesstariff.core.values.errors import Refusal

LARGEST_FILE = 10 * MB
_KEPT_TAGS = ("tag:yaml.org,2002:null", "tag:yaml.org,2002:merge")


@dataclass(frozen=True)
class Entry:
    """A mapping that knows its place, as a table's `Row` does."""

    source: str
    line: int
    values: dict[str, Any]

    def refusal(self, key: str, cause: str) -> Refusal:
        return Refusal(f"{self.source}, line {self.line}, {key}: {cause}")

    def check_keys(self, *known: str) -> None:
        for key in self.values:
            if key not in known:
                raise self.refusal(key, f"This is not one of: {', '.join(known)}.")

    def get(self, key: str, parse: Parser[T]) -> T:
        value = self.optional(key, parse)
        if value is None:
            raise self.refusal(key, "A value is needed.")
        return value

    def optional(self, key: str, parse: Parser[T]) -> T | None:
        text = self.values.get(key)
        if not isinstance(text, str | None):
            raise self.refusal(key, "This must be a single value.")
        try:
            return parse(text) if text else None
        except ValueError as error:
            raise self.refusal(key, str(error)) from None

    def part(self, key: str) -> "Entry":
        """The mapping under `key`, which may be absent."""
        value = self.values.get(key) or Entry(self.source, self.line, {})
        if not isinstance(value, Entry):
            raise self.refusal(key, "This must hold names with values, such as {days: 30}.")
        return value


class _Loader(yaml.SafeLoader):
    source = ""
    yaml_implicit_resolvers = {
        first: [(tag, pattern) for tag, pattern in resolvers if tag in _KEPT_TAGS]
        for first, resolvers in yaml.SafeLoader.yaml_implicit_resolvers.items()
    }

    def construct_entry(self, node: yaml.MappingNode) -> Entry:
        entry = Entry(self.source, node.start_mark.line + 1, {})
        keys = [key.value for key, _ in node.value]
        if not all(isinstance(key, str) for key in keys):
            raise entry.refusal("key", "This must be a plain name.")
        for key in keys:
            if keys.count(key) > 1:
                raise entry.refusal(key, "This is given twice.")
        entry.values.update(
            {str(key): value for key, value in self.construct_mapping(node, deep=True).items()}
        )
        return entry


_Loader.add_constructor("tag:yaml.org,2002:map", _Loader.construct_entry)


def entry_read(path: Path) -> Entry:
    """A file that is one mapping."""
    found = _read(path)
    if not isinstance(found, Entry):
        raise Refusal(f"{path.name}, line 1: The file must hold names with values.")
    return with_plain_keys(found)


def entries_read(path: Path) -> list[Entry]:
    """A file that is a list of mappings, or empty."""
    found = _read(path) or []
    if not isinstance(found, list) or not all(isinstance(entry, Entry) for entry in found):
        raise Refusal(f"{path.name}, line 1: The file must be a list, each entry beginning with a dash.")
    return [with_plain_keys(entry) for entry in found]


def with_plain_keys(entry: Entry) -> Entry:
    """Whatever their case and spacing."""
    return Entry(entry.source, entry.line, {slug(key): value for key, value in entry.values.items()})


def _read(path: Path) -> object:
    check_size(path.name, path.stat().st_size, LARGEST_FILE)
    text = decode(path.read_bytes())
    if text is None:
        raise Refusal(f"{path.name}: {NOT_TEXT}")
    try:
        loader = _Loader(text)
        loader.source = path.name
        return loader.get_single_data()
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise Refusal(f"{path.name}, line {line}: The YAML cannot be read: {error.problem}.") from None
    except (yaml.YAMLError, RecursionError, ValueError):
        raise Refusal(f"{path.name}: The YAML cannot be read.") from None
