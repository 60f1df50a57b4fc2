"""Two versions of a sheet that grew from one base, merged by title, paragraph, rate and term."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum
from typing import Any, TypeVar

import pydantic
from django.utils.text import Truncator

from accesstariff.core.db.records import unsaved_copy
from carriers.tariffs.models import Rate, SheetRevision, Term
from carriers.tariffs.rules.merging import Versions, aligned, spliced
from carriers.tariffs.rules.redline import paragraphs
from carriers.tariffs.selectors.comparing import Content

P = TypeVar("P", Rate, Term)

FIGURE = ("cell", "amount", "reference", "is_uncertain")
CHARGED_ON = ("kind", "unit", "applies")
DESCRIPTION = ("name", "qualifier", "usoc", "section", "note")


class Side(Enum):
    OURS = "ours"
    THEIRS = "theirs"


Choices = Mapping[str, Side | str]  # by a clash's key: a side or, for text, new wording


@dataclass(frozen=True)
class Clash:
    """A part that both sides changed, each in its own way. None stands for one that is absent."""

    key: str
    name: str
    base: str | Rate | Term | None
    ours: str | Rate | Term | None
    theirs: str | Rate | Term | None

    @property
    def is_text(self) -> bool:
        return isinstance(self.ours or self.theirs, str)


@dataclass
class Merge:
    """Ours stands wherever a clash is not settled by `choices`.

    Two changes to one paragraph clash, and so do a rate's new figure and its new unit. With `is_fine`, which
    is for carrying a correction, they clash only in the same words or the same field.
    """

    base: Content
    ours: Content
    theirs: Content
    choices: Choices = field(default_factory=dict)
    is_fine: bool = False

    def __post_init__(self) -> None:
        self.clashes: list[Clash] = []
        sides = (self.base, self.ours, self.theirs)
        title = self._text("the title", Versions(*(side.title or None for side in sides)))
        texts = [self._paragraph(versions) for versions in aligned(*(side.text for side in sides))]
        self.content = Content(
            title or "",
            "\n\n".join(filter(None, texts)),
            list(self._provisions(self.base.rates, self.ours.rates, self.theirs.rates)),
            list(self._provisions(self.base.terms, self.ours.terms, self.theirs.terms)),
        )

    def _paragraph(self, versions: Versions) -> str | None:
        opening = Truncator(versions.base or versions.ours or "").words(6)
        return self._text(f"the paragraph “{opening}”", versions)

    def _text(self, name: str, versions: Versions) -> str | None:
        base, ours, theirs = versions
        if ours == base:
            return theirs
        if theirs in (base, ours):
            return ours
        if base and ours and theirs and (self.is_fine or "\t" in base):  # a table merges by row
            both = spliced(base, ours, theirs, between=r"\s+" if self.is_fine else r"\n")
            if both is not None:
                return both
        return self._settled(name, base, ours, theirs)

    def _provisions(self, base: Sequence[P], ours: Sequence[P], theirs: Sequence[P]) -> Iterator[P]:
        old, own, other = ({provision_key(each): each for each in side} for side in (base, ours, theirs))
        is_reordered = [key for key in own if key in old] != [key for key in old if key in own]
        for key in own | other if is_reordered or self.is_fine else other | own:
            if merged := self._provision(old.get(key), own.get(key), other.get(key)):
                yield merged

    def _provision(self, base: P | None, ours: P | None, theirs: P | None) -> P | None:
        if stated(ours) == stated(base):
            return theirs
        if stated(theirs) in (stated(base), stated(ours)):
            return ours
        if base and ours and theirs:
            # Whichever side is chosen, it takes the other's changes that do not clash.
            ours = self._with_changes(ours, base, theirs)
            theirs = self._with_changes(theirs, base, ours)
            if stated(ours) == stated(theirs):
                return ours
        return self._settled(str(ours or theirs), base, ours, theirs)

    def _with_changes(self, own: P, base: P, other: P) -> P:
        """`own`, with the values of `other` wherever it has kept those of `base`."""
        said = stated(own)
        was = stated(base)
        groups: list[Sequence[str]] = [[name] for name in said]
        if isinstance(own, Rate):
            groups = [FIGURE, CHARGED_ON] if self.is_fine else [FIGURE + CHARGED_ON]
            groups += [[name] for name in DESCRIPTION]
        taken = [name for group in groups if all(said[each] == was[each] for each in group) for name in group]
        if isinstance(own, Rate):
            return unsaved_copy(own, **{name: getattr(other, name) for name in taken})
        values = said | {name: stated(other)[name] for name in taken}
        term = unsaved_copy(own, section=values.pop("§"), values=values)
        try:
            term.typed()
        except pydantic.ValidationError:  # the two sides' values cannot hold together
            return own
        return term

    def _settled(self, name: str, base: Any, ours: Any, theirs: Any) -> Any:
        key = f"clash-{len(self.clashes) + 1}"
        self.clashes.append(Clash(key, name, base, ours, theirs))
        choice = self.choices.get(key, Side.OURS)
        if isinstance(choice, str):
            return choice
        return ours if choice is Side.OURS else theirs


def provision_key(provision: Rate | Term) -> tuple[str, int | None]:
    """What makes it the same rate, or the same terms, on another revision."""
    return provision.code if isinstance(provision, Rate) else provision.kind, provision.issuer_id


def stated(provision: Rate | Term | None) -> dict[str, Any]:
    """All that it says, by field. A figure is its printed digits."""
    if provision is None:
        return {}
    if isinstance(provision, Term):
        return {"§": provision.section, **provision.typed().model_dump(mode="json")}
    return {name: str(getattr(provision, name)) for name in (*FIGURE, *CHARGED_ON, *DESCRIPTION)}


def says_the_same(one: Content, other: Content) -> bool:
    def said(content: Content) -> object:
        provisions: list[Rate | Term] = [*content.rates, *content.terms]
        by_key = {(type(each), provision_key(each)): stated(each) for each in provisions}
        return content.title, paragraphs(content.text), by_key

    return said(one) == said(other)


def content_to_revise(revision: SheetRevision | None) -> Content:
    """What a draft starts from."""
    return replace(Content.of(revision), text=revision.text_to_revise) if revision else Content()
