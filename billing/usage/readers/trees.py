"""Records in XML and JSON Lines. Each is flattened to its values by path, such as `party/number/@type`."""

import json
import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from typing import Any
from xml.parsers import expat

from accesstariff.core.values.errors import Refusal

DEEPEST = 50
MOST_BRANCHES = 10_000  # of those outside records, which only help to guess the element
LARGEST_RECORD = 1_000_000  # bytes
FEW_ELEMENTS = 50  # A file with no calls may still have a header and a trailer.

Values = dict[str, list[str]]  # A path may be there several times.

_XML = re.compile(r"\s*<(\?xml|!|(?!sips?:|tel:)[a-z_][\w:.-]*[\s/>])", re.I)
_JSON = re.compile(r'([^\r\n,;|\t\[{]*[\r\n]){0,5}\s*\{[ \t]*"')  # It may have a title above it.


def tree_kind(beginning: str) -> str:
    """The shape that a profile needs for such a file: xml or json. It is empty for any other."""
    if _XML.match(beginning):
        return "xml"
    return "json" if _JSON.match(beginning) else ""


def json_records(lines: Iterable[str]) -> Iterator[Values | None]:
    """One for each line. It is None if the line is no JSON object."""
    for line in lines:
        values: Values = defaultdict(list)
        try:
            # Figures stay as they were written, since a float would round a long number.
            record = json.loads(line.strip("\0\x1a\n\r ") or "{}", parse_int=str, parse_float=str)
            _flatten(record, "", values, 0)
        except (ValueError, RecursionError):
            record = None
        yield values if isinstance(record, dict) else None


def _flatten(node: Any, path: str, values: Values, depth: int) -> None:
    if depth > DEEPEST:
        raise RecursionError
    if isinstance(node, dict):
        for name, child in node.items():
            _flatten(child, f"{path}/{name}" if path else name, values, depth + 1)
    elif isinstance(node, list):
        for child in node:
            _flatten(child, path, values, depth + 1)
    else:
        values[path].append("" if node is None else node if isinstance(node, str) else json.dumps(node))


class XmlReader:
    """Keeps only the record that it is in. Entities are refused, and nothing outside the file is opened."""

    def __init__(self, element: str, source: str, signs: Collection[str] = ()) -> None:
        """`element` may list several names. `signs` are names that together show a call to be there."""
        self.branches: Counter[tuple[str, ...]] = Counter()  # elements outside records that hold others
        self._names = element.lower().replace(",", " ").split()
        self._element = element
        self._signs = {sign.lower() for sign in signs}
        self._signs_outside: set[str] = set()
        self._source = source
        self._open: list[str] = []
        self._record_depth = 0  # none while it is outside a record
        self._values: Values = defaultdict(list)
        self._text: list[str] = []
        self._done: list[Values] = []
        self._elements = 0  # since a record last ended
        self._mark = 0  # the last byte that is no longer kept
        self._parser = expat.ParserCreate()
        self._parser.buffer_text = True
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = self._text.append
        self._parser.EntityDeclHandler = self._parser.SkippedEntityHandler = self._refuse_entity

    def records(self, chunks: Iterable[bytes]) -> Iterator[Values]:
        size = 0
        count = 0
        try:
            for chunk in chunks:
                self._parser.Parse(chunk, False)
                size += len(chunk)
                count += len(self._done)
                yield from self._done
                self._done.clear()
                if size - self._mark > LARGEST_RECORD:
                    raise self._refusal(f"A record is larger than {LARGEST_RECORD:,} bytes.")
            self._parser.Parse(b"", True)
        except (expat.ExpatError, LookupError, ValueError) as error:
            yield from self._done
            raise Refusal(f"{self._source}: The XML is damaged or incomplete ({error}).") from None
        yield from self._done
        if not (count or self._done) and self._elements > FEW_ELEMENTS:
            raise Refusal(f"{self._source}: It has no element named “{self._element}”. Check the profile.")

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        name = name.rpartition(":")[2]
        self._open.append(name)
        self._text.clear()
        self._elements += 1
        if len(self._open) > DEEPEST:
            raise self._refusal(f"Elements are nested more than {DEEPEST} deep.")
        if not self._record_depth:
            self._mark = self._parser.CurrentByteIndex
            if name.lower() not in self._names:
                self._check_outside([name, *attributes])
                if self._elements <= MOST_BRANCHES:
                    self.branches[tuple(self._open)] += 1
                return
            self._record_depth = len(self._open)
        for attribute, value in attributes.items():
            path = [*self._open[self._record_depth :], f"@{attribute.rpartition(':')[2]}"]
            self._values["/".join(path)].append(value)

    def _check_outside(self, names: Iterable[str]) -> None:
        self._signs_outside.update(self._signs.intersection(name.lower() for name in names))
        if self._signs and self._signs_outside == self._signs:
            raise self._refusal(
                f"A call here is in no element named “{self._element}”. An import profile can name several."
            )

    def _end(self, name: str) -> None:
        if len(self._open) == self._record_depth:
            self._done.append(self._values)
            self._values = defaultdict(list)
            self._record_depth = self._elements = 0
        elif self._record_depth:
            self._values["/".join(self._open[self._record_depth :])].append("".join(self._text).strip())
        self._text.clear()
        self._open.pop()

    def _refuse_entity(self, name: str, *_: object) -> None:
        raise self._refusal(f"It declares or uses the entity “{name}”, and entities are not read.")

    def _refusal(self, cause: str) -> Refusal:
        return Refusal(f"{self._source}, line {self._parser.CurrentLineNumber}: {cause}")


def sample_records(kind: str, sample: str, element: str) -> list[Values]:
    """The whole records in the beginning of a file."""
    if kind == "json":
        return list(filter(None, json_records(re.split(r"\r\n?|\n", sample))))
    return _xml_sample(XmlReader(element, ""), sample)


def likely_element(sample: str) -> str:
    """The outermost element that repeats, or else the innermost that holds all the others."""
    reader = XmlReader("", "")
    _xml_sample(reader, sample)
    paths = sorted(reader.branches, key=len)
    parents = {path[:-1] for path in paths}
    for path in paths:
        if reader.branches[path] > 1 and (path in parents or len(path) == len(paths[-1])):
            return path[-1]
    depths = Counter(map(len, paths))
    alone = [path for path in paths if all(depths[depth] == 1 for depth in range(1, len(path) + 1))]
    return alone[-1][-1] if alone else ""


def _xml_sample(reader: XmlReader, sample: str) -> list[Values]:
    records = []
    with suppress(Refusal):  # A sample ends anywhere.
        for record in reader.records([re.sub(r"^\s*<\?xml[^>]*>", "", sample).encode()]):
            records.append(record)
    return records
