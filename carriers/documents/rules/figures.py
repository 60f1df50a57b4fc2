"""The figures in a sheet's text that look like rates. They are proposals: a person says which are."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

_AMOUNT = r"(?:\d{1,3}(?:,\d{3}){1,3}|\d{1,9})"
_FIGURE = re.compile(
    rf"\$\s*(?P<priced>{_AMOUNT}(?:\.\d{{1,12}})?|\.\d{{1,12}})(?!\d)"
    rf"|(?<![\w.,$-])(?P<bare>{_AMOUNT}?\.\d{{2,12}})(?![\w(%-]|\.\d)"
    r"|(?<![\w(])(?P<word>ICB|N/C)(?![\w)])"
)
_HEADING = re.compile(r"[-\s]*(\d{1,3}(?:\.\d{1,3})+)\.?(?:\s+[A-Z_]|\s*$)")
_CITES = re.compile(
    r"(?:\b(?:sections?|in|and|see|no\.|number|sheet|page|part|of|to|through)|§|\.\.)\s*$", re.I
)
_WORDS = re.compile(r"[A-Za-z]{3}")


@dataclass(frozen=True)
class Figure:
    amount: str  # with its printed digits, or "ICB" or "N/C"
    label: str
    section: str
    line: str


def find_figures(text: str) -> Iterator[Figure]:
    section = ""
    above = ""  # the last label
    lines = [line.rstrip() for line in text.split("\n") if line.strip()]
    for line, below in zip(lines, [*lines[1:], ""], strict=False):
        heading = _HEADING.match(line)
        if heading and line.strip() == heading[1] and _is_lone_amount(heading[1], section, below):
            heading = None
        if heading:
            section = heading[1]
        label = _label(line)
        for match in _FIGURE.finditer(line, heading.end(1) if heading else 0):
            if match["priced"] or _is_in_table(match):
                amount = (match["priced"] or match["bare"] or match["word"]).replace(",", "")
                yield Figure(re.sub(r"^\.", "0.", amount), label or above, section, line.strip())
        above = label or above


def _is_lone_amount(number: str, section: str, below: str) -> bool:
    """Alone on its line, "2.10" is a heading only if it is in the section at hand and words follow."""
    is_in_section = number.split(".")[0] == section.split(".")[0] and below.strip()[:1].isupper()
    return bool(re.fullmatch(r"\d+\.\d{2,}", number)) and not is_in_section


def _is_in_table(match: re.Match[str]) -> bool:
    """Without a dollar sign, a figure needs more decimals than a section number has, or a cell to itself."""
    before = match.string[: match.start()]
    after = match.string[match.end() :]
    if re.search(r"\.\d{4}", match[0]):
        return True
    is_last = not re.search(r"[a-z]{2}|^[.,]", after.split("\t")[0])
    opens_a_sentence = match["word"] and not before and after.strip()  # as in "ICB - Individual Case Basis"
    return is_last and not _CITES.search(before) and not opens_a_sentence


def _label(line: str) -> str:
    words = " ".join(_FIGURE.sub("\t", line).split("\t"))
    words = re.sub(r"\([A-Za-z\d]{1,3}\)|(?<!\S)\d+(?:\.\d*)+\S*|\.{3,}|\*", " ", words)
    return " ".join(words.split()).strip(" -–•,:;")[:160] if _WORDS.search(words) else ""
