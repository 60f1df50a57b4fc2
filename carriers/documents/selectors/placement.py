"""Where a draft sheet goes among the revisions on record."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from django.db.models import prefetch_related_objects

from carriers.documents.models import DraftSheet
from carriers.documents.readers.headers import STAND_IN
from carriers.documents.readers.matching import Known
from carriers.tariffs.models import Rate, SheetRevision, Tariff
from carriers.tariffs.readers.rate_rows import cell_text
from carriers.tariffs.selectors import revision_order


@dataclass(frozen=True)
class Placement:
    draft: DraftSheet
    # "attach": the draft is `revision`, and gives it its text. "follow": it comes after `revision`.
    action: Literal["add", "attach", "follow"]
    revision: SheetRevision | None = None

    @property
    def rates_on_record(self) -> list[Rate]:
        return list(self.revision.rates.all()) if self.revision else []

    @property
    def amounts_on_record(self) -> set[str]:
        return {cell_text(rate) for rate in self.rates_on_record}

    @property
    def unprinted_rates(self) -> list[Rate]:
        """The rates on record whose amounts the draft's text does not show."""
        printed = {Decimal(figure.amount) for figure in self.draft.figures if figure.amount[0].isdigit()}
        return [rate for rate in self.rates_on_record if rate.amount not in printed]


def revisions_by_number(tariff: Tariff | None) -> dict[str, list[SheetRevision]]:
    """The accepted revisions of each sheet, oldest first, under its number in lower case."""
    official = SheetRevision.objects.official().filter(sheet__tariff=tariff)
    found = defaultdict(list)
    for revision in sorted(
        official.select_related("sheet__tariff", "corrects", "filing_sheet"), key=revision_order
    ):
        found[revision.sheet.number.lower()].append(revision)
    return found


def known_sheets(tariff: Tariff) -> list[Known]:
    """In the tariff's order, without the stand-ins of earlier imports."""
    sheets = [each for each in revisions_by_number(tariff).values() if not is_stand_in(each[0])]
    prefetch_related_objects([revision for each in sheets for revision in each], "rates", "terms")
    return [_known(each) for each in sorted(sheets, key=lambda each: each[0].sheet.sort_key)]


def is_stand_in(revision: SheetRevision) -> bool:
    return revision.sheet.number.startswith(STAND_IN)


def _known(revisions: Sequence[SheetRevision]) -> Known:
    """A scan is older than the filings that were made here since."""
    revision = next((each for each in reversed(revisions) if not _came_by_filing(each)), revisions[-1])
    rates = [rate for rate in revision.rates.all() if rate.kind != Rate.Kind.PERCENT]
    return Known(
        revision.sheet.number,
        revision.title,
        frozenset(provision.section for provision in revision.provisions()),
        frozenset(rate.amount for rate in rates if rate.amount is not None),
        frozenset(each.effective_date for each in revisions),
        frozenset(each.transmittal for each in revisions if each.transmittal),
    )


def _came_by_filing(revision: SheetRevision) -> bool:
    return _came_by_filing(revision.corrects) if revision.corrects else hasattr(revision, "filing_sheet")


def place(draft: DraftSheet, on_record: Sequence[SheetRevision]) -> Placement:
    same = [each for each in on_record if each.level is not None and each.level == draft.level]
    if not same:
        same = [each for each in on_record if _may_be_same(draft, each)]
        same.sort(key=lambda each: (each.effective_date == draft.effective_date, not _came_by_filing(each)))
    if same:
        return Placement(draft, "attach", same[-1])
    earlier = [each for each in on_record if _is_earlier(each, draft)]
    return Placement(draft, "follow", earlier[-1]) if earlier else Placement(draft, "add")


def _may_be_same(draft: DraftSheet, revision: SheetRevision) -> bool:
    """Where a level is unknown, only two printed dates can tell revisions apart."""
    is_date_unsure = draft.effective_date is None or draft.is_date_assumed or revision.is_date_assumed
    return None in (draft.level, revision.level) and (
        is_date_unsure or draft.effective_date == revision.effective_date
    )


def _is_earlier(revision: SheetRevision, draft: DraftSheet) -> bool:
    if revision.level is not None and draft.level is not None:
        return revision.level < draft.level
    return draft.effective_date is not None and revision.effective_date < draft.effective_date
