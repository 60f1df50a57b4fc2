"""Word stores no paragraph numbers or bullets, only the rules that make them. This follows the rules."""

import re
from collections import defaultdict
from typing import Any

W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
_ROMAN = [(100, "c"), (90, "xc"), (50, "l"), (40, "xl"), (10, "x"), (9, "ix"), (5, "v"), (4, "iv"), (1, "i")]
HIGHEST = 399  # that is written in letters or as a Roman numeral


def value(element: Any, path: str, attribute: str = "val") -> str:
    """That of a descendant, such as `pPr/ind`. Empty if there is none."""
    found = element.find("/".join(W + step for step in path.split("/")))
    return "" if found is None else found.get(W + attribute, "")


def numbers_write_out(document: Any) -> None:
    """Put each automatic number into its paragraph as text, with a tab after it."""
    parts = (each.target_part for each in document.part.rels.values() if each.reltype.endswith("/numbering"))
    part = next(parts, None)
    if part is None:
        return
    styles = {each.get(f"{W}styleId"): each for each in document.styles.element.iterfind(f"{W}style")}
    lists = _Lists(part.element)
    for paragraph in document.element.body.iter(f"{W}p"):
        owners = [paragraph, styles.get(value(paragraph, "pPr/pStyle"), paragraph)]
        number = next(filter(None, (value(each, "pPr/numPr/numId") for each in owners)), "")
        depth = next(filter(None, (value(each, "pPr/numPr/ilvl") for each in owners)), "0")
        is_deleted = paragraph.find(f"{W}pPr/{W}rPr/{W}del") is not None
        if number and not is_deleted and (level := lists.level(number, int(depth))) is not None:
            run = paragraph.add_r()
            run.text = f"{lists.next_label(number, int(depth))}\t"
            properties = paragraph.get_or_add_pPr()
            properties.addnext(run)
            if not value(paragraph, "pPr/ind", "left") and (left := value(level, "pPr/ind", "left")):
                properties.get_or_add_ind().set(f"{W}left", left)


class _Lists:
    def __init__(self, numbering: Any) -> None:
        shapes = {each.get(f"{W}abstractNumId"): each for each in numbering.iterfind(f"{W}abstractNum")}
        self.lists = {each.get(f"{W}numId"): each for each in numbering.iterfind(f"{W}num")}
        self.shapes = {key: shapes.get(value(each, "abstractNumId")) for key, each in self.lists.items()}
        self.counts: dict[Any, dict[int, int]] = defaultdict(dict)  # lists of one shape count on together
        self.begun: set[tuple[str, int]] = set()

    def level(self, number: str, depth: int) -> Any:
        shape = self.shapes.get(number)
        return None if shape is None else shape.find(f"{W}lvl[@{W}ilvl='{depth}']")

    def next_label(self, number: str, depth: int) -> str:
        counts = self.counts[self.shapes[number]]
        counts[depth] = counts[depth] + 1 if depth in counts else self._start(number, depth)
        override = self.lists[number].find(f"{W}lvlOverride[@{W}ilvl='{depth}']")
        if override is not None and (number, depth) not in self.begun and value(override, "startOverride"):
            counts[depth] = int(value(override, "startOverride"))
        self.begun.add((number, depth))
        for deeper in [each for each in counts if each > depth]:
            del counts[deeper]

        def written(match: re.Match[str]) -> str:
            at = int(match[1]) - 1
            level = self.level(number, at)
            return (
                ""
                if level is None
                else _written(counts.get(at, self._start(number, at)), value(level, "numFmt"))
            )

        return re.sub(r"%(\d)", written, value(self.level(number, depth), "lvlText"))

    def _start(self, number: str, depth: int) -> int:
        return int(value(self.level(number, depth), "start") or 1)


def _written(count: int, form: str) -> str:
    if not (0 < count <= HIGHEST and form.endswith(("Letter", "Roman"))):
        return str(count)
    letters = ""
    if form.endswith("Letter"):
        letters = chr(ord("a") + (count - 1) % 26) * ((count + 25) // 26)
    else:
        for worth, numeral in _ROMAN:
            times, count = divmod(count, worth)
            letters += numeral * times
    return letters.upper() if form.startswith("upper") else letters
