"""The tags by which a sheet's text places its rates, and names the terms that each paragraph states."""

import re
from collections.abc import Collection, Mapping
from typing import Literal

# The signs belong to the tag, so that they go if the rate stops being a figure.
FIGURE = re.compile(r"(?P<dollar>\$ *)?\{\{ *(?P<name>[\w-]+(?:/[\w-]+)?) *\}\}(?P<percent>%?)")
_UNPRINTED = re.compile(
    r" ?\{\{ *(?P<word>(?:terms|in words|margin)(?= *:)|table of rates|no title)"
    r" *(?::(?P<names>[^{}\n]*))?\}\}",
    re.I,
)

Word = Literal["terms", "in words", "margin", "table of rates", "no title"]
Figures = Mapping[str, str]  # what each rate prints, by the name in its tag


def tag(word: Word, *names: str) -> str:
    return "{{" + (f"{word}: {', '.join(names)}" if names else word) + "}}"


def figure_tag(name: str) -> str:
    return "{{" + name + "}}"


def has_tags(text: str) -> bool:
    return bool(FIGURE.search(text) or _UNPRINTED.search(text))


def tags(text: str, word: Word) -> list[list[str]]:
    """The names in each tag of one kind."""
    found = (match for match in _UNPRINTED.finditer(text) if match["word"].lower() == word)
    return [(match["names"] or "").replace(",", " ").split() for match in found]


def named(text: str, word: Word) -> list[str]:
    return [name for names in tags(text, word) for name in names]


def placed(text: str) -> list[str]:
    """The rates whose figures stand in the text."""
    return [match["name"].lower() for match in FIGURE.finditer(text)]


def without(text: str, *words: Word) -> str:
    """The text without its unprinted tags of these kinds or, if none is given, of any kind."""
    return _UNPRINTED.sub(
        lambda match: match[0] if words and match["word"].lower() not in words else "", text
    )


def unprinted(text: str) -> list[str]:
    """The tags that `without` takes away."""
    return [match[0] for match in _UNPRINTED.finditer(text)]


def with_figures(text: str, figures: Figures) -> str:
    """A tag that names no rate stays as it was typed."""

    def printed(match: re.Match[str]) -> str:
        figure = figures.get(match["name"].lower())
        if figure is None or not figure[0].isdigit():
            return figure or match[0]
        digits, space, doubt = figure.partition(" ")
        return f"{'$' if match['dollar'] else ''}{digits}{match['percent']}{space}{doubt}"

    return FIGURE.sub(printed, text)


def filled(text: str, figures: Figures) -> str:
    """The text as a reader sees it."""
    return with_figures(without(text), figures)


def tag_faults(text: str, figures: Figures, kinds: Collection[str]) -> list[str]:
    """What is wrong with the tags, on a sheet that has these rates and these kinds of terms."""
    codes = {name.partition("/")[0] for name in figures}
    listed = [*named(text, "in words"), *named(text, "table of rates")]
    absent = [name for name in placed(text) if name not in figures]
    absent += [code for code in listed if code.lower() not in codes]
    faults = [
        f"The text places the rate {name}, which is not on the sheet. Mend that paragraph." for name in absent
    ]
    faults += [
        f"The text has {tag('terms', kind)}, and the sheet has no such terms. Mend that paragraph."
        for kind in named(text, "terms")
        if kind.lower() not in kinds
    ]
    for mistyped in re.findall(r"\{\{[^\n{}]{0,60}\}{0,2}", FIGURE.sub("", without(text))):
        faults.append(f"“{mistyped}” is not a tag, and would be printed as it stands.")
    return list(dict.fromkeys(faults))
