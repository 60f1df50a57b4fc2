"""What is computed and never typed: each draft's revision number and dates, and the check sheet."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from carriers.filings.models import Filing, FilingProfile, FilingSheet
from carriers.filings.selectors.check_sheet import check_sheet_numbers, is_check_sheet, reissued_texts
from carriers.filings.selectors.filings import filing_drafts, latest_revision, overlaid
from carriers.tariffs.models import Sheet, SheetRevision
from carriers.tariffs.selectors import revisions_in_force


@dataclass(frozen=True)
class CheckSheet:
    number: str
    level: int | None
    effective_date: date
    text: str


def filing_stamp(filing: Filing) -> bool:
    """Bring the computed parts up to date. Returns whether the check sheet changed."""
    entries = list(filing.sheets.select_related("revision__sheet", "cancels"))
    stored = [entry for entry in entries if entry.is_check_sheet]
    for entry in entries:
        if not entry.is_check_sheet:
            entry.revision.level = next_level(entry.cancels)
            _stamp(entry.revision, filing, filing.effective_date)
    wanted = list(_check_sheets(filing))
    revisions = [entry.revision for entry in stored]
    if set(wanted) == {CheckSheet(r.sheet.number, r.level, r.effective_date, r.text) for r in revisions}:
        for revision in revisions:
            _stamp(revision, filing, revision.effective_date)
        return False
    for entry in reversed(stored):
        draft_discard(entry)
    previous: dict[str, SheetRevision] = {}
    for check in wanted:
        sheet, _ = Sheet.objects.get_or_create(tariff=filing.tariff, number=check.number)
        revision = SheetRevision(sheet=sheet, level=check.level, title="Check sheet", text=check.text)
        _stamp(revision, filing, check.effective_date)
        cancels = previous.get(check.number) or latest_revision(sheet)
        filing.sheets.create(revision=revision, cancels=cancels, is_check_sheet=True)
        previous[check.number] = revision
    return True


def next_level(cancels: SheetRevision | None) -> int | None:
    if cancels is None:
        return 0
    return None if cancels.level is None else cancels.level + 1


def draft_discard(entry: FilingSheet) -> None:
    sheet = entry.revision.sheet
    entry.revision.delete()
    if not sheet.revisions.exists():
        sheet.delete()


def _stamp(revision: SheetRevision, filing: Filing, effective_date: date) -> None:
    revision.transmittal = filing.number
    revision.reason = filing.reason
    revision.source = str(filing)
    revision.issued_date = filing.issued_date
    revision.effective_date = effective_date
    revision.save()


def _check_sheets(filing: Filing) -> Iterator[CheckSheet]:
    """A check sheet for the effective date, and again for each later date on which one is already due.

    Without the later ones, a filing accepted earlier and effective later would put a list in force
    that knows nothing of this one.
    """
    tariff = filing.tariff
    drafts = filing_drafts(filing)
    if not drafts:
        return
    coming = SheetRevision.objects.official().filter(
        sheet__tariff=tariff, effective_date__gt=filing.effective_date
    )
    days = sorted({filing.effective_date, *(r.effective_date for r in coming if is_check_sheet(r))})
    versions = {day: overlaid(revisions_in_force(tariff, day), drafts) for day in days}
    final = versions[days[-1]]
    present = [revision for revision in final if is_check_sheet(revision)]
    start = FilingProfile.of(tariff).check_sheet_number
    numbers = check_sheet_numbers([r.sheet.number for r in present], start, [r.sheet.number for r in final])
    if not numbers:
        return
    coming_levels = dict.fromkeys(numbers, 0) | {r.sheet.number: next_level(r) for r in present}
    # With several dates, every check sheet is reissued on each, so that none of the later ones outlasts them.
    listed = {r.sheet.number: r.text for r in present} if len(days) == 1 else {}
    for later, day in enumerate(days):
        own = {number: None if level is None else level + later for number, level in coming_levels.items()}
        levels = {r.sheet.number: r.level for r in versions[day]}
        changed = [draft.sheet.number for draft in drafts]
        for number, text in reissued_texts(levels, changed, own, listed, tariff.sheet_word).items():
            yield CheckSheet(number, own[number], day, text)
