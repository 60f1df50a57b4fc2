"""Two revisions of a sheet, part by part: the title, each paragraph, each rate and each kind of terms."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Generic, TypeVar

from carriers.tariffs.models import Rate, SheetRevision, Term
from carriers.tariffs.rules.redline import Cell, Rows, Run, paired, paragraph_rows, paragraphs, rows_diff

T = TypeVar("T")
P = TypeVar("P", Rate, Term)


@dataclass(frozen=True)
class Content:
    """What a sheet says, saved or not."""

    title: str = ""
    text: str = ""
    rates: Sequence[Rate] = ()
    terms: Sequence[Term] = ()

    @classmethod
    def of(cls, revision: SheetRevision | None) -> "Content":
        if revision is None:
            return cls()
        return cls(revision.title, revision.text, list(revision.rates.all()), list(revision.terms.all()))


@dataclass(frozen=True)
class Part(Generic[T]):
    """`old` is None for a part that is new, and `new` for one that is dropped."""

    key: str  # unique on the sheet; margin symbols are given by it
    old: T | None
    new: T | None
    layout: Callable[[T], Rows]

    @cached_property
    def marked(self) -> list[list[Cell]]:
        return rows_diff(self._rows(self.old), self._rows(self.new))

    @property
    def clean(self) -> list[list[Cell]]:
        return [[[Run(cell)] for cell in row] for row in self._rows(self.new)]

    @property
    def is_changed(self) -> bool:
        return any(run.change != "kept" for row in self.marked for cell in row for run in cell)

    def _rows(self, side: T | None) -> Rows:
        return [] if side is None else self.layout(side)


@dataclass(frozen=True)
class Comparison:
    title: Part[str]
    paragraphs: list[Part[str]]
    rates: list[Part[Rate]]
    terms: list[Part[Term]]

    @property
    def changes(self) -> list[Part]:
        parts: list[Part] = [self.title, *self.paragraphs, *self.rates, *self.terms]
        return [part for part in parts if part.is_changed]


def compare(old: Content, new: Content) -> Comparison:
    before = paragraphs(old.text)
    after = paragraphs(new.text)
    texts = []
    for at, (old_at, new_at) in enumerate(paired(before, after)):
        old_text = None if old_at is None else before[old_at]
        new_text = None if new_at is None else after[new_at]
        texts.append(Part(f"text-{at}", old_text, new_text, paragraph_rows))
    return Comparison(
        Part("title", old.title or None, new.title or None, lambda title: [[title]]),
        texts,
        list(_provisions(old.rates, new.rates, lambda rate: f"rate-{rate.code}", _rate_rows)),
        list(_provisions(old.terms, new.terms, lambda term: f"terms-{term.kind}", _term_rows)),
    )


def _provisions(
    old: Sequence[P], new: Sequence[P], name: Callable[[P], str], layout: Callable[[P], Rows]
) -> Iterator[Part[P]]:
    """In the new order, with each dropped one where it stood."""

    def key(provision: P) -> str:
        return f"{name(provision)}:{provision.issuer.code}" if provision.issuer else name(provision)

    before = {key(each): each for each in old}
    after = {key(each): each for each in new}
    order = list(after)
    place = 0
    for each in before:
        if each not in after:
            order.insert(place, each)
        place = order.index(each) + 1
    return (Part(each, before.get(each), after.get(each), layout) for each in order)


def _rate_rows(rate: Rate) -> Rows:
    name = f"{rate.issuer}: {rate}" if rate.issuer else str(rate)
    if rate.usoc:
        name += f" (USOC {rate.usoc})"
    applies = ". ".join(filter(None, [rate.get_kind_display(), rate.applies_in_words]))
    return [[rate.section, name, rate.code, applies, rate.shown_with_doubt, rate.unit]]


def _term_rows(term: Term) -> Rows:
    heading = " ".join(filter(None, [term.section, str(term), f"({term.issuer})" if term.issuer else ""]))
    return [[heading], *term.typed().in_words()]
