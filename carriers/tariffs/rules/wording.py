"""A first draft of the prose for any kind of terms, made from the titles of its fields."""

import re
from collections.abc import Callable

from carriers.tariffs.rules.terms.base import Terms, names_rates, worded

_OPEN_ENDED = (
    r"(?:\b(?:a|the|to|for|from|by|at|on|in|of|each|after|since|is|are|(?:is|are) \w+ed|are split)|'s)$"
)
_COUNTED = r"(?:(?:working|business|further|originating|terminating) )?\w+[^s]s\b"


def suggested_wording(terms: Terms, cite: Callable[[str], str]) -> str:
    """A sentence for each field that says something. `cite` gives the words for a rate, from its code."""
    fields = type(terms).model_fields
    sentences: list[str] = []
    for name, value in terms:
        title = fields[name].title or name
        if value in (None, (), "") or (value is False and fields[name].default is not True):
            continue
        if names_rates(name, value):
            codes = value if isinstance(value, tuple) else [value]
            clause = _of_rates(title, _listed(list(map(cite, codes))))
        elif isinstance(value, bool):
            clause = _flag(title, value)
        else:
            clause = _valued(
                title, _listed(list(map(worded, value if isinstance(value, tuple) else [value])))
            )
        if title[0].islower() and sentences:  # its title carries on from the field before
            sentences[-1] += f" {clause}"
        else:
            sentences.append(clause[0].upper() + clause[1:])
    return " ".join(f"{sentence}." for sentence in [terms.title, *map(_with_subject, sentences)])


def _listed(items: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))


def _lower(title: str) -> str:
    return title if title[1:2].isupper() else title[0].lower() + title[1:]


def _of_rates(title: str, rates: str) -> str:
    subject = re.sub(r"(?i)\bcodes? of | that holds? the figure", "", title)
    verb = "are" if re.search(r"(?i)\bcodes\b", title) else "is"
    return f"{subject}{',' * (',' in subject)} {verb} {rates}"


def _flag(title: str, is_set: bool) -> str:
    return title if is_set else f"It is not the case that {_lower(_with_subject(title))}"


def _valued(title: str, value: str) -> str:
    title = re.sub(r"^Or ", "", title)
    if "this many dollars" in title:
        return title.replace("this many dollars", f"${value}")
    slot = re.search(r"\bthis (?:many|(?P<percent>percent)|(?P<unit>day|month))\b", title)
    if slot:
        filling = f"{value} percent" if slot["percent"] else f"{slot['unit'] or ''} {value}".strip()
        rest = re.sub(r"^( \w+)s\b", r"\1", title[slot.end() :]) if value == "1" else title[slot.end() :]
        return f"{title[: slot.start()]}{filling}{rest}"
    if title.endswith(" than") or (re.search(_OPEN_ENDED, title) and not value.isdigit()):
        return f"{title} {value}"
    if title.endswith(", in dollars"):
        return _valued(title.removesuffix(", in dollars"), f"${value}")
    if value.isdigit() and re.match(_COUNTED, title, re.I):
        return f"The number of {_lower(title)} is {value}"
    is_clause = re.match(r"(?:The|An?|It|Without|Returned)\b", title)
    verb = "are" if re.match(r"(?:\w+ )?\w+[^s]s\b", title) and not value[-1].isdigit() else "is"
    return f"{title}: {value}" if is_clause else f"The {_lower(title)}{',' * (',' in title)} {verb} {value}"


def _with_subject(sentence: str) -> str:
    """A title such as "Due on the next bill day" leaves out what it speaks of."""
    if re.match(r"(?:Due|Free|Counted|Returned|At most)\b", sentence):
        return f"It is {_lower(sentence)}"
    return f"It {_lower(sentence)}" if re.match(r"(?:May|Applies|Covers|Ends)\b", sentence) else sentence
