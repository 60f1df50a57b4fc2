"""What a number's format adds to its meaning (ECMA-376 part 1, 18.8.31).

A format may make a number a percentage, a code or another currency. Its rounding, grouping and units are
only dress: a rate of 0.001234 is that rate, even where it shows as 0.00.
"""

import operator
import re
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache, partial

from accesstariff.core.tables.workbooks.sheets import Format

BUILT_IN = {9: "0%", 10: "0.00%"}  # of the formats that a file need not spell out, those that matter

_TOKEN = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]|general|e[-+]|.', re.I | re.S)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) *(-?\d+(?:\.\d+)?)\]")
_COMPARE = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
_DIGITS = ("0", "#", "?")
_DOLLARS = re.compile(r"USD|US\$|\$")
_OTHER_CURRENCY = re.compile(r"[€£¥₹]|\b(?:EUR|GBP|CAD|MXN|JPY|CHF|AUD)\b|\b(?:CA?|MX|AU?)\$")


@dataclass(frozen=True)
class _Section:
    """One of a format's parts between semicolons."""

    tokens: tuple[str, ...]

    def applies_to(self, number: Decimal) -> bool | None:
        """None if it has no condition."""
        found = next(filter(None, map(_CONDITION.fullmatch, self.tokens)), None)
        return _COMPARE[found[1]](number, Decimal(found[2])) if found else None

    def text(self, number: Decimal) -> str:
        tokens = self.tokens
        places = [at for at, token in enumerate(tokens) if token.lower() in (*_DIGITS, "general", "@")]
        words = _literal(tokens).strip()
        if not places:
            return words if _has_letters(words) else _unless_blank(number)
        if currency := _OTHER_CURRENCY.search(words):
            return f"{currency[0]}{number:f}"
        is_scaled = re.search(r"[0#?],+(?![,0#?])", "".join(token[0] for token in tokens))
        if is_scaled and number and not _has_letters(words):
            raise ValueError(_scaled(number))
        if "%" in tokens:
            return f"{number.scaleb(2 * tokens.count('%')):f}%"
        is_figure = {".", ",", "/", "e+", "e-"} & {token.lower() for token in tokens}
        if is_figure or number < 0 or number % 1:
            return f"{number:f}"
        return self._code(f"{number:.0f}", places)

    def _code(self, digits: str, places: list[int]) -> str:
        """Fill the places from the right. The first takes all that is left."""
        tokens = self.tokens
        left = digits
        body = ""
        for at in range(places[-1], places[0] - 1, -1):
            if at in places:
                taken = left if at == places[0] else left[-1:]
                left = left.removesuffix(taken)
                body = (taken or ("0" if tokens[at] == "0" else "")) + body
            else:
                body = _literal([tokens[at]]) + body
        before = _DOLLARS.sub("", _literal(tokens[: places[0]]))
        after = _DOLLARS.sub("", _literal(tokens[places[-1] + 1 :]))
        is_labelled = any(map(str.isalnum, before))
        if not is_labelled and body.isdigit() and tokens.count("0") < 2:
            return digits
        is_unit = after.startswith(" ") or after == "%"
        return f"{before}{body}{'' if is_unit else after}".strip()


@lru_cache(maxsize=1000)
def format_of(pattern: str) -> Format | None:
    """For XLSX and XLS. None if the pattern cannot alter a number's meaning."""
    if re.fullmatch(r"General|@|(#,##)?0(\.0+)?|", pattern, re.I) or is_of_dates(pattern):
        return None
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(pattern):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    return partial(_by_sections, [_Section(tuple(tokens)) for tokens in sections[:3]])


def is_of_dates(pattern: str) -> bool:
    return is_elapsed(pattern) or any(token in tuple("ymdhs") for token in _TOKEN.findall(pattern.lower()))


def is_elapsed(pattern: str) -> bool:
    return any(re.fullmatch(r"\[(h+|m+|s+)\]", token) for token in _TOKEN.findall(pattern.lower()))


def percentage(number: Decimal) -> str:
    return f"{number.scaleb(2):f}%"


def shown_as(shown: str, number: Decimal) -> str:
    """For ODS, which keeps the text of a cell beside its number."""
    shown = _DOLLARS.sub("", shown) if not _OTHER_CURRENCY.search(shown) else shown
    shown = shown.strip()
    digits = re.sub(r"\D", "", shown)
    if not digits:
        return shown if _has_letters(shown) else f"{number:f}" if "#" in shown else _unless_blank(number)
    if currency := _OTHER_CURRENCY.search(shown):
        return f"{currency[0]}{number:f}"
    if len(digits) <= number.adjusted() and not _has_letters(shown):
        raise ValueError(_scaled(number))
    code = re.sub(r"( [^\W\d]+|%)$", "", shown)  # without a unit
    looks_like_code = re.search(r"^0\d|\d[-)]+ ?\d|^[^\W\d]", code) and not re.search(r"\d[.,:/]\d", code)
    return code if looks_like_code and number >= 0 and f"{number:f}" in digits else f"{number:f}"


def _by_sections(sections: list[_Section], number: Decimal) -> str:
    verdicts = [section.applies_to(number) for section in sections]
    if set(verdicts) == {None}:
        at = 1 if number < 0 else 2 if number == 0 else 0
        return sections[at if at < len(sections) else 0].text(number)
    fitting = (section for section, verdict in zip(sections, verdicts, strict=True) if verdict is not False)
    section = next(fitting, None)
    return section.text(number) if section else f"{number:f}"


def _literal(tokens: tuple[str, ...] | list[str]) -> str:
    """What the tokens print as they stand. `_x` and `*x` only make space."""
    text = ""
    for token in tokens:
        if token.startswith("[$"):
            text += token[2:-1].partition("-")[0]
        elif token[0] in '"\\':
            text += token[1:-1] if token[0] == '"' else token[1:]
        elif len(token) == 1 and token not in "0#?.,%@":
            text += token
    return text


def _has_letters(text: str) -> bool:
    return any(map(str.isalpha, _DOLLARS.sub("", text)))


def _unless_blank(number: Decimal) -> str:
    if number:
        raise ValueError(f"holds {number:f}, which its format hides. Clear the cell, or change its format")
    return "0"


def _scaled(number: Decimal) -> str:
    return (
        f"holds {number:f}, but its format shows thousands or millions without saying so. Change its format"
    )
