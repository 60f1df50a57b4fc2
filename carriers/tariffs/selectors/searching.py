"""Finding words in the sheets in force: in their titles, text, rates and terms."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date

from carriers.tariffs.models import SheetRevision, Tariff
from carriers.tariffs.rules.redline import paragraphs
from carriers.tariffs.selectors.reading import Entry, contents

AROUND = 110  # characters shown on each side of a match
MOST_EXCERPTS = 3


@dataclass(frozen=True)
class Hit:
    revision: SheetRevision
    excerpts: list[list[str]]  # each alternates between plain text and a match

    @property
    def text(self) -> str:
        return "\n".join(map("".join, self.excerpts))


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

    def words_found(excerpt: str) -> int:
        return sum(bool(pattern.search(excerpt)) for pattern in patterns)

    for entry in (entry for tariff in tariffs for entry in contents(tariff, day)):
        passages = list(_passages(entry))
        whole = "\n".join([str(entry.revision), entry.revision.title, *passages])
        if all(pattern.search(whole) for pattern in patterns):
            excerpts = (_excerpts(passage, any_word) for passage in passages)
            best = [max(each, key=words_found) for each in excerpts if each]
            best.sort(key=words_found, reverse=True)
            yield Hit(entry.revision, [any_word.split(excerpt) for excerpt in best[:MOST_EXCERPTS]])


def _passages(entry: Entry) -> Iterator[str]:
    yield from paragraphs(entry.revision.text)
    for rate in entry.rates:
        yield (
            f"{rate.section} {rate.usoc} {rate.issuer or ''} {rate} ({rate.code}): {rate.shown}. {rate.note}"
        )
    for term in entry.terms:
        values = "; ".join(f"{label}: {value}" for label, value in term.typed().in_words())
        yield f"{term.section} {term.issuer or ''} {term}. {values}"


def _excerpts(passage: str, pattern: re.Pattern[str]) -> list[str]:
    """The whole words around each match."""
    text = " ".join(passage.split())
    excerpts = []
    for match in pattern.finditer(text):
        start = text.rfind(" ", 0, max(match.start() - AROUND, 0)) + 1
        end = f"{text} ".find(" ", min(match.end() + AROUND, len(text)))
        opening = "… " if start else ""
        closing = " …" if end < len(text) else ""
        excerpts.append(f"{opening}{text[start:end]}{closing}")
    return excerpts
