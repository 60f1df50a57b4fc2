"""A tariff as people read it: its contents on a date, and each sheet's history."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from django.db.models import prefetch_related_objects

from carriers.tariffs.models import Provision, Rate, Sheet, SheetRevision, Tariff, Term, figures_of
from carriers.tariffs.rules import tags
from carriers.tariffs.selectors.books import revision_order, revisions_in_force


@dataclass(frozen=True)
class Entry:
    """A sheet in force, with the rates and terms that concern the reader."""

    revision: SheetRevision
    rates: list[Rate]
    terms: list[Term]

    @property
    def open_rates(self) -> list[Rate]:
        return [rate for rate in self.rates if rate.is_open]


def contents(tariff: Tariff, day: date, issuer: str | None = None) -> list[Entry]:
    """The sheets in force. Given an issuer's code, what only other carriers issue is left out."""

    def concerns(provision: Provision) -> bool:
        if not issuer or provision.issuer is None:
            return True
        return provision.issuer.code == issuer

    revisions = revisions_in_force(tariff, day)
    prefetch_related_objects(revisions, "rates__issuer", "terms__issuer")
    entries = (
        Entry(each, list(filter(concerns, each.rates.all())), list(filter(concerns, each.terms.all())))
        for each in revisions
    )
    return [entry for entry in entries if entry.rates or entry.terms or not entry.revision.provisions()]


def unnumbered(tariff: Tariff) -> list[SheetRevision]:
    """Each sheet's latest revision, where its number is not on record."""
    return [revision for revision in revisions_in_force(tariff, date.max) if revision.level is None]


def rates_in_force(tariff: Tariff, day: date) -> list[Rate]:
    return [rate for entry in contents(tariff, day) for rate in entry.rates]


def unpriced_references(tariff: Tariff, day: date) -> list[Rate]:
    """Rates of other tariffs that refer to `tariff` for a price that it lacks on `day`."""
    priced = {rate.code for rate in rates_in_force(tariff, day)}
    return [
        rate
        for referrer in tariff.referrers.all()
        for rate in rates_in_force(referrer, day)
        if rate.cell == Rate.Cell.REFERENCE and rate.code not in priced
    ]


def sheet_history(sheet: Sheet, today: date) -> list[tuple[SheetRevision, str]]:
    """Every accepted revision and transcription of a sheet, newest first, with its standing today."""
    accepted = sheet.revisions.filter(SheetRevision.final()).select_related("recorded_by")
    revisions = sorted(accepted, key=revision_order, reverse=True)
    corrected = {revision.corrects_id for revision in revisions}
    official = [revision for revision in revisions if not (revision.pk in corrected or revision.is_annulled)]
    in_force = next((revision for revision in official if revision.effective_date <= today), None)

    def standing(revision: SheetRevision) -> str:
        if latest_transcription(revision).is_annulled:
            return "Accepted in error"
        if revision.pk in corrected:
            return "Corrected"
        if revision.effective_date > today:
            return "Not yet in force"
        return "In force" if revision == in_force else "Cancelled"

    return [(revision, standing(revision)) for revision in revisions]


def paragraph_stating(revision: SheetRevision, term: Term) -> str:
    """The words that are linked to a term. Empty if none are."""
    stating = (line for line in revision.text.split("\n") if term.kind in tags.named(line, "terms"))
    return tags.filled(" ".join(stating), figures_of(revision.rates.all())).strip()


def latest_transcription(revision: SheetRevision) -> SheetRevision:
    while hasattr(revision, "correction"):
        revision = revision.correction
    return revision


def first_transcriptions(revisions: Sequence[SheetRevision]) -> dict[int, int]:
    """For each revision's id, that of the copy which first came on record."""
    sheets = {revision.sheet_id for revision in revisions if revision.corrects_id}
    corrections = SheetRevision.objects.filter(sheet__in=sheets, corrects__isnull=False)
    corrects = dict(corrections.values_list("pk", "corrects_id"))

    def first(pk: int) -> int:
        return first(corrects[pk]) if pk in corrects else pk

    return {revision.pk: first(revision.pk) for revision in revisions}


def predecessor(revision: SheetRevision) -> SheetRevision | None:
    """The copy that this one corrects or, failing that, the revision that it cancels."""
    others = SheetRevision.objects.official().filter(sheet=revision.sheet)
    earlier = (other for other in others if revision_order(other) < revision_order(revision))
    return revision.corrects or max(earlier, key=revision_order, default=None)


def neighbours(revision: SheetRevision, today: date) -> tuple[SheetRevision | None, SheetRevision | None]:
    """The sheets before and after: as of today, or of the revision's own date if it is not in force."""
    tariff = revision.sheet.tariff
    key = revision.sheet.sort_key
    sheets = revisions_in_force(tariff, today)
    if revision not in sheets:
        sheets = revisions_in_force(tariff, revision.effective_date)
    before = next((each for each in reversed(sheets) if each.sheet.sort_key < key), None)
    return before, next((each for each in sheets if each.sheet.sort_key > key), None)
