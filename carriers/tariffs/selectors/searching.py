"""Finding words in the sheets in force: in their titles, text, rates and terms."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import QuerySet

from carriers.tariffs.models import Rate, SheetRevision, Tariff
from carriers.tariffs.rules.redline import paragraphs
from carriers.tariffs.selectors.reading import Entry, contents

AROUND = 110  # characters shown on each side of a match
MOST_EXCERPTS = 3

_FIGURE = re.compile(
    r"(?P<sign>\$?)(?=\.?\d)(?P<whole>\d{1,3}(?:,\d{3})+|\d*)(?:\.(?P<decimals>\d+))?", re.ASCII
)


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
    return [re.compile(r"(?<!\w)" + r"\s+".join(map(_pattern, words)), re.I) for words in phrases if words]


def _pattern(word: str) -> str:
    """A figure matches however it is printed: with or without its sign, its commas and its outer zeros."""
    figure = _FIGURE.fullmatch(word)
    is_code = re.match(r"0\d", word)  # such as the CIC 0701
    if not figure or is_code:
        return re.escape(word)
    whole = figure["whole"].replace(",", "").lstrip("0")
    decimals = figure["decimals"] or ""
    pattern = ",?".join(whole) if whole else "0?" if decimals else "0"
    if decimals:
        is_section = whole and not figure["sign"] and len(decimals) < 3  # 2.10 is not 2.1
        digits = decimals.rstrip("0")
        shorter = rf"\.{digits}0*" if digits else r"(?:\.0+)?"
        pattern += (
            rf"\.{decimals}"
            if is_section or not (whole or digits)
            else rf"(?:\.{decimals}|{shorter}(?!\.?\d))"
        )
    return rf"(?:\$ ?)?{pattern}"


def with_figure(rates: QuerySet[Rate], query: str) -> QuerySet[Rate]:
    """Those whose amount is the figure that `query` consists of. The database cannot compare amounts."""
    figure = _FIGURE.fullmatch(query.strip())
    if not figure:
        return rates.none()
    wanted = Decimal(f"0{figure['whole'].replace(',', '')}.{figure['decimals'] or 0}")
    return rates.filter(pk__in=[pk for pk, amount in rates.values_list("pk", "amount") if amount == wanted])


def search(tariffs: Iterable[Tariff], query: str, day: date, *, is_public: bool = False) -> Iterator[Hit]:
    """The sheets in force on `day` that have all the words. The public searches only what is printed."""
    patterns = wanted_words(query)
    if not patterns:
        return
    any_word = re.compile(f"({'|'.join(pattern.pattern for pattern in patterns)})", re.I)

    def words_found(excerpt: str) -> int:
        return sum(bool(pattern.search(excerpt)) for pattern in patterns)

    for entry in (entry for tariff in tariffs for entry in contents(tariff, day)):
        passages = list(_printed_passages(entry) if is_public else _passages(entry))
        whole = "\n".join([str(entry.revision), entry.revision.title, *passages])
        if all(pattern.search(whole) for pattern in patterns):
            excerpts = (_excerpts(passage, any_word) for passage in passages)
            best = [max(each, key=words_found) for each in excerpts if each]
            best.sort(key=words_found, reverse=True)
            yield Hit(entry.revision, [any_word.split(excerpt) for excerpt in best[:MOST_EXCERPTS]])


def _printed_passages(entry: Entry) -> Iterator[str]:
    yield from paragraphs(entry.revision.prose)
    for rate in entry.rates:
        yield f"{rate.section} {rate.usoc} {rate.issuer or ''} {rate}: {rate.shown_with_doubt}"


def _passages(entry: Entry) -> Iterator[str]:
    yield from paragraphs(entry.revision.prose)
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
