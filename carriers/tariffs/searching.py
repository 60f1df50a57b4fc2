"""Finding words in the sheets in force: in their titles, text, rates and terms."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date

from carriers.tariffs.models import SheetRevision, Tariff
from carriers.tariffs.reading import Entry, contents
from carriers.tariffs.redline import paragraphs

AROUND = 110  # characters shown on each side of a match
MOST_EXCERPTS = 3


@dataclass(frozen=True)
class Hit:
    revision: SheetRevision
    excerpts: list[list[str]]  # each alternates between plain text and a match


def wanted_words(query: str) -> list[re.Pattern[str]]:
    """A pattern for each word and each phrase in quotes. It matches from the start of a word, in any case."""
    phrases = [
        (quoted or bare).split() for quoted, bare in re.findall(r'["“]([^"”]*)["”]|([^\s"“”]+)', query)
    ]
    return [re.compile(r"(?<!\w)" + r"\s+".join(map(re.escape, words)), re.I) for words in phrases if words]


def search(tariffs: Iterable[Tariff], query: str, day: date) -> Iterator[Hit]:
    """The sheets in force on `day` that have all the words."""
    patterns = wanted_words(query)
    if not patterns:
        return
    any_word = re.compile(f"({'|'.join(pattern.pattern for pattern in patterns)})", re.I)
    for entry in (entry for tariff in tariffs for entry in contents(tariff, day)):
        passages = list(_passages(entry))
        whole = "\n".join([str(entry.revision), entry.revision.title, *passages])
        if all(pattern.search(whole) for pattern in patterns):
            passages.sort(key=lambda passage: -sum(bool(each.search(passage)) for each in patterns))
            matches = filter(None, map(any_word.search, passages[:MOST_EXCERPTS]))
            yield Hit(entry.revision, [any_word.split(_excerpt(match)) for match in matches])


def _passages(entry: Entry) -> Iterator[str]:
    yield from paragraphs(entry.revision.text)
    for rate in entry.rates:
        yield f"{rate.section} {rate.issuer or ''} {rate} ({rate.code}): {rate.shown}. {rate.note}"
    for term in entry.terms:
        values = "; ".join(f"{label}: {value}" for label, value in term.typed().in_words())
        yield f"{term.section} {term.issuer or ''} {term}. {values}"


def _excerpt(match: re.Match[str]) -> str:
    start, end, text = max(match.start() - AROUND, 0), match.end() + AROUND, match.string
    return f"{'…' if start else ''}{text[start:end]}{'…' if end < len(text) else ''}"
