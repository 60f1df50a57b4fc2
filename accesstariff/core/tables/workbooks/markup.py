"""Streaming the XML inside a workbook."""

from typing import IO
from xml.parsers import expat

DEEPEST = 100


class Scanner:
    """Calls `start` and `end` for each element. Names come without their prefixes."""

    text = ""  # since the last time that it was cleared

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        raise NotImplementedError

    def end(self, tag: str) -> None:
        raise NotImplementedError

    def scan(self, xml: IO[bytes]) -> None:
        depth = 0

        def start(tag: str, attributes: dict[str, str]) -> None:
            nonlocal depth
            depth += 1
            if depth > DEEPEST:
                raise ValueError(f"its XML is nested more than {DEEPEST} deep")
            self.start(tag.rpartition(":")[2], attributes)

        def end(tag: str) -> None:
            nonlocal depth
            depth -= 1
            self.end(tag.rpartition(":")[2])

        def add(text: str) -> None:
            self.text = (self.text + text)[:1000]

        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler = start
        parser.EndElementHandler = end
        parser.CharacterDataHandler = add
        parser.StartDoctypeDeclHandler = _refuse_doctype
        parser.ParseFile(xml)


def is_true(attribute: str | None) -> bool:
    return attribute in ("1", "true")


def _refuse_doctype(*declaration: object) -> None:
    raise ValueError("its XML declares a document type")
