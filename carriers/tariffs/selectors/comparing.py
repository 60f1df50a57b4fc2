"""Two revisions of a sheet, part by part: the title, each paragraph, each rate and each kind of terms."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Generic, TypeVar

from carriers.tariffs.models import Rate, SheetRevision, Term, figures_of, rates_by_tag, text_linked
from carriers.tariffs.rules import tags
from carriers.tariffs.rules.prose import Line, lines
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

    @cached_property
    def figures(self) -> tags.Figures:
        return figures_of(self.rates)

    @property
    def faults(self) -> list[str]:
        return tags.tag_faults(self.text, self.figures, {term.kind for term in self.terms})

    def stated_in(self, text: str) -> list[Rate | Term]:
        """The rates that some of its text places or puts in words, and the terms linked to that text."""
        if "{{" not in text:
            return []
        by_tag = rates_by_tag(self.rates)
        codes, kinds = ({name.lower() for name in tags.named(text, word)} for word in ("in words", "terms"))
        return [
            *(by_tag[name] for name in tags.placed(text) if name in by_tag),
            *(rate for rate in self.rates if rate.code in codes),
            *(term for term in self.terms if term.kind in kinds),
        ]

    @cached_property
    def _stated(self) -> set[str]:
        worded = (each for each in paragraphs(self.text) if tags.filled(each, self.figures).strip())
        return set(map(part_key, self.stated_in("\n".join(worded))))

    def states(self, provision: Rate | Term) -> bool:
        return part_key(provision) in self._stated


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
class Paragraph(Part[str]):
    """`old` and `new` are its words, both with the old figures: a new figure is a change of the rate only."""

    before: list[Line]  # as each side prints it
    after: list[Line]
    figures: tags.Figures  # those in `new`

    def line_pairs(self) -> list[tuple[Line | None, Line | None]]:
        reworded = [self._with_old_figures(line) for line in self.after]
        return [
            (None if old is None else self.before[old], None if new is None else self.after[new])
            for old, new in paired([line.words for line in self.before], reworded)
        ]

    def is_reworded(self, old: Line | None, new: Line | None) -> bool:
        return not (old and new) or old.words != self._with_old_figures(new)

    def _with_old_figures(self, line: Line) -> str:
        return _words(_printed(line.source, self.figures), " ") if "{{" in line.source else line.words


@dataclass(frozen=True)
class Comparison:
    title: Part[str]
    paragraphs: list[Paragraph]
    rates: list[Part[Rate]]
    terms: list[Part[Term]]
    old: Content
    new: Content
    tables: list[tuple[str, list[str]]]  # each placed table: the key of the paragraph above, and its codes

    @property
    def changes(self) -> list[Part]:
        parts: list[Part] = [self.title, *self.paragraphs, *self.rates, *self.terms]
        return [part for part in parts if part.is_changed]

    def stated_by(self, old: Line | None, new: Line | None) -> list[str]:
        """The keys of the rates and terms that a line states, or did state until they left the sheet."""
        keys = list(map(part_key, self.new.stated_in(new.source))) if new else []
        if old and (former := self.old.stated_in(old.source)):
            kept = {*map(part_key, self.new.rates), *map(part_key, self.new.terms)}
            keys += [key for key in map(part_key, former) if key not in kept]
        return keys


def compare(old: Content, new: Content) -> Comparison:
    if tags.placed(new.text) and not tags.has_tags(old.text):  # linking the figures is no change
        old = replace(old, text=text_linked(old.text, old.rates, old.terms))
    figures = {**new.figures, **old.figures}
    before = [printed for source in paragraphs(old.text) if (printed := _printed(source, old.figures))]
    sources: list[str] = []
    tables = []  # each with the number of paragraphs above it
    for source in paragraphs(new.text):
        sources += [source] if tags.without(source).strip() else []
        tables += [(len(sources), codes) for codes in tags.tags(source, "table of rates")]
    old_words = [_words(each) for each in before]
    new_words = [_words(_printed(source, figures)) for source in sources]
    after = [_printed(source, new.figures) for source in sources]
    texts = []
    keys = {0: ""}
    for at, (old_at, new_at) in enumerate(paired(old_words, new_words)):
        was, old_lines = (None, []) if old_at is None else (old_words[old_at], before[old_at])
        now, new_lines = (None, []) if new_at is None else (new_words[new_at], after[new_at])
        if new_at is not None:
            keys[new_at + 1] = f"text-{at}"
        texts.append(Paragraph(f"text-{at}", was, now, paragraph_rows, old_lines, new_lines, figures))
    return Comparison(
        Part("title", old.title or None, new.title or None, lambda title: [[title]]),
        texts,
        list(_provisions(old.rates, new.rates, _rate_rows)),
        list(_provisions(old.terms, new.terms, _term_rows)),
        old,
        new,
        [(keys[count], codes) for count, codes in tables],
    )


def _printed(source: str, figures: tags.Figures) -> list[Line]:
    return [printed for line in lines(source) if (printed := line.printed(figures)).words]


def _words(printed: Sequence[Line], separator: str = "\n") -> str:
    return separator.join(line.words for line in printed)


def part_key(provision: Rate | Term) -> str:
    name = f"rate-{provision.code}" if isinstance(provision, Rate) else f"terms-{provision.kind}"
    return f"{name}:{provision.issuer.code}" if provision.issuer else name


def _provisions(old: Sequence[P], new: Sequence[P], layout: Callable[[P], Rows]) -> Iterator[Part[P]]:
    """In the new order, with each dropped one where it stood."""
    before = {part_key(each): each for each in old}
    after = {part_key(each): each for each in new}
    order = list(after)
    place = 0
    for each in before:
        if each not in after:
            order.insert(place, each)
        place = order.index(each) + 1
    return (Part(each, before.get(each), after.get(each), layout) for each in order)


def rate_name(rate: Rate) -> str:
    name = f"{rate.issuer}: {rate}" if rate.issuer else str(rate)
    return f"{name} (USOC {rate.usoc})" if rate.usoc else name


def _rate_rows(rate: Rate) -> Rows:
    applies = ". ".join(filter(None, [rate.get_kind_display(), rate.applies_in_words]))
    return [[rate.section, rate_name(rate), rate.code, applies, rate.shown_with_doubt, rate.unit]]


def _term_rows(term: Term) -> Rows:
    heading = " ".join(filter(None, [term.section, str(term), f"({term.issuer})" if term.issuer else ""]))
    return [[heading], *term.typed().in_words()]
