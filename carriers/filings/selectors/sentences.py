"""The sentences at the foot of a sheet for matter that has moved or is reissued, as 47 CFR 61.54 asks."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from django.utils.text import Truncator, get_text_list

from accesstariff.core.output.letters import long_date
from carriers.filings.models import FilingSheet
from carriers.filings.selectors.symbols import Mark
from carriers.tariffs.models import Rate, Sheet
from carriers.tariffs.rules.merging import likeness

Marks = Mapping[FilingSheet, Sequence[Mark]]


def filing_sentences(marks: Marks) -> dict[FilingSheet, list[str]]:
    """`marks` are those of all the sheets of one filing."""
    went: dict[FilingSheet, list[tuple[Mark, Sheet]]] = defaultdict(list)
    came: dict[FilingSheet, list[tuple[Mark, Sheet]]] = defaultdict(list)
    for mark, origin, destination in _moves(marks):
        went[origin].append((mark, destination.revision.sheet))
        came[destination].append((mark, origin.revision.sheet))
    return {
        entry: [
            *_moved(
                went[entry], "Certain {matter} previously found on this {word} can now be found on {others}."
            ),
            *_moved(came[entry], "Certain {matter} on this {word} formerly appeared on {others}."),
            *_reissued(own),
        ]
        for entry, own in marks.items()
    }


def _moves(marks: Marks) -> Iterator[tuple[Mark, FilingSheet, FilingSheet]]:
    """Each part that left one sheet for another, even if it was changed on the way."""
    placed = [(mark, entry) for entry, own in marks.items() for mark in own]
    arrivals = [(mark, entry) for mark, entry in placed if mark.part.old is None]
    for mark, origin in placed:
        if mark.meaning == "moved_out":
            elsewhere = [(each, entry) for each, entry in arrivals if entry != origin]
            same = [entry for each, entry in elsewhere if each.key == mark.key]
            # The analyst may mark as moved a paragraph that was also reworded.
            chosen = [(each, entry) for each, entry in elsewhere if each.chosen == "moved_in"]
            chosen.sort(key=lambda arrival: -likeness(str(mark.subject), str(arrival[0].subject)))
            for destination in same or [entry for _, entry in chosen[:1]]:
                yield mark, origin, destination


def _moved(moves: list[tuple[Mark, Sheet]], sentence: str) -> Iterator[str]:
    if not moves:
        return
    kinds = {"rates" if isinstance(mark.subject, Rate) else "regulations" for mark, _ in moves}
    sheets = sorted({sheet for _, sheet in moves}, key=lambda sheet: sheet.sort_key)
    word = sheets[0].tariff.sheet_word.lower()
    numbers = get_text_list([sheet.number for sheet in sheets], "and")
    others = f"{word}s {numbers}" if len(sheets) > 1 else f"{word} {numbers}"
    yield sentence.format(matter=" and ".join(sorted(kinds)), word=word, others=others)


def _reissued(marks: Sequence[Mark]) -> Iterator[str]:
    origins = {mark.first_published for mark in marks if mark.meaning == "reissued" and mark.first_published}
    for origin in sorted(origins, key=lambda revision: revision.effective_date):
        matter = "Reissued matter"
        if len(origins) > 1:
            subjects = [
                Truncator(str(mark.subject)).words(5) for mark in marks if mark.first_published == origin
            ]
            matter += f" ({'; '.join(subjects)})"
        yield (
            f"{matter} was first published under Transmittal No. {origin.transmittal}, "
            f"effective {long_date(origin.effective_date)}."
        )
