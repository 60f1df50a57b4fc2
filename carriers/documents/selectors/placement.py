"""Where a draft sheet goes among the revisions on record."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from carriers.documents.models import DraftSheet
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
    for revision in sorted(official.select_related("sheet__tariff"), key=revision_order):
        found[revision.sheet.number.lower()].append(revision)
    return found


def place(draft: DraftSheet, on_record: Sequence[SheetRevision]) -> Placement:
    same = [each for each in on_record if each.level is not None and each.level == draft.level]
    if not same:
        same = [each for each in on_record if _may_be_same(draft, each)]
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
