"""Later revisions that copied what a correction has since put right."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from django.db.models import Q

from carriers.tariffs.models import Rate, SheetRevision, Term, text_linked
from carriers.tariffs.rules import tags
from carriers.tariffs.selectors.books import revision_order
from carriers.tariffs.selectors.comparing import Comparison, Content, compare
from carriers.tariffs.selectors.merging import Merge, provision_key, says_the_same, stated
from carriers.tariffs.selectors.reading import latest_transcription

P = TypeVar("P", Rate, Term)


@dataclass(frozen=True)
class Copy:
    """A revision that has the mistake, and what it would say without it."""

    revision: SheetRevision
    corrected: Content

    def comparison(self) -> Comparison:
        return compare(_linked(self.revision), self.corrected)


def copies_of_mistakes(correction: SheetRevision) -> list[Copy]:
    """The revisions that still say what the earlier transcriptions of `correction` said."""
    official = SheetRevision.objects.official()
    if not (correction.corrects_id and official.contains(correction)):
        return []
    found = [*_on_its_sheet(correction), *_moved_to_other_sheets(correction)]
    return [copy for copy in found if not says_the_same(_linked(copy.revision), copy.corrected)]


def _linked(revision: SheetRevision) -> Content:
    """With its figures linked, so that the text follows a corrected rate."""
    own = Content.of(revision)
    return own if tags.has_tags(own.text) else replace(own, text=text_linked(own.text, own.rates, own.terms))


def _passed_on(content: Content) -> Content:
    """Margin symbols belong to one revision, and are never copied."""
    return replace(content, text=tags.without(content.text, "margin"))


def _on_its_sheet(correction: SheetRevision) -> Iterator[Copy]:
    """Each revision passes the correction on to the next, as far as the next left that part alone."""
    revisions = sorted(SheetRevision.objects.official().filter(sheet=correction.sheet), key=revision_order)
    before = Copy(correction, _linked(correction))
    for revision in revisions[revisions.index(correction) + 1 :]:
        if revision.is_withdrawn:
            return
        base = _passed_on(_linked(_copied_from(before.revision, revision)))
        merge = Merge(base, _linked(revision), _passed_on(before.corrected), is_fine=True)
        before = Copy(revision, merge.content)
        yield before


def _copied_from(earlier: SheetRevision, later: SheetRevision) -> SheetRevision:
    """The transcription of `earlier` that stood when `later` came on record."""
    recorded_at = transcriptions(later)[-1].accepted_at
    candidates = transcriptions(earlier)
    stood = (each for each in candidates if each.accepted_at <= recorded_at)  # type: ignore[operator]
    return next(stood, candidates[-1])


def transcriptions(revision: SheetRevision) -> list[SheetRevision]:
    """Every copy of the revision, newest first."""
    found = [latest_transcription(revision)]
    while earlier := found[-1].corrects:
        found.append(earlier)
    return found


def _moved_to_other_sheets(correction: SheetRevision) -> Iterator[Copy]:
    right = Content.of(correction)
    mistaken = [Content.of(each) for each in transcriptions(correction)[1:]]
    has_them = Q(rates__code__in=[rate.code for rate in right.rates])
    has_them |= Q(terms__kind__in=[term.kind for term in right.terms])
    later = SheetRevision.objects.official().filter(
        has_them, sheet__tariff=correction.sheet.tariff_id, effective_date__gt=correction.effective_date
    )
    for revision in later.exclude(sheet=correction.sheet).distinct():
        own = _linked(revision)
        rates = _put_right(own.rates, [rate for each in mistaken for rate in each.rates], right.rates)
        terms = _put_right(own.terms, [term for each in mistaken for term in each.terms], right.terms)
        yield Copy(revision, replace(own, rates=rates, terms=terms))


def _put_right(own: Sequence[P], mistaken: Sequence[P], right: Sequence[P]) -> list[P]:
    corrections = {provision_key(each): each for each in right}
    as_mistaken = [(provision_key(each), stated(each)) for each in mistaken]
    return [
        corrections.get(provision_key(each), each)
        if (provision_key(each), stated(each)) in as_mistaken
        else each
        for each in own
    ]
