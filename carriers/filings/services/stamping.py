"""What is computed and never typed: each draft's revision number and dates, and the check sheet."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from carriers.directory.models import User
from carriers.filings.models import Filing, FilingProfile, FilingSheet
from carriers.filings.selectors.catching_up import is_behind
from carriers.filings.selectors.check_sheet import check_sheet_numbers, is_check_sheet, reissued_texts
from carriers.filings.selectors.filings import filing_drafts, latest_revision, overlaid
from carriers.filings.services.log import filing_log
from carriers.tariffs.models import Sheet, SheetRevision
from carriers.tariffs.selectors import revisions_in_force


@dataclass(frozen=True)
class CheckSheet:
    number: str
    level: int | None
    effective_date: date
    text: str


def filing_stamp(filing: Filing) -> bool:
    """Compute the drafts' revision numbers and dates, and the check sheet.

    Returns whether the check sheet changed.
    """
    entries = list(filing.sheets.select_related("revision__sheet", "cancels"))
    stored = [entry for entry in entries if entry.is_check_sheet]
    for entry in entries:
        if not entry.is_check_sheet:
            _follow_latest_copy(entry)
            entry.revision.level = next_level(entry.cancels)
            _stamp(entry.revision, filing, filing.effective_date)
    wanted = list(_check_sheets(filing))
    stored_revisions = [entry.revision for entry in stored]
    if set(wanted) == {_as_check_sheet(revision) for revision in stored_revisions}:
        for revision in stored_revisions:
            _stamp(revision, filing, revision.effective_date)
        return False
    for entry in reversed(stored):
        draft_discard(entry)
    _check_sheets_add(filing, wanted)
    return True


def _follow_latest_copy(entry: FilingSheet) -> None:
    """A correction of only a date or a note leaves a draft nothing to carry over."""
    latest = latest_revision(entry.revision.sheet)
    if latest != entry.cancels and not is_behind(entry, latest):
        entry.cancels = latest
        entry.save()


def _as_check_sheet(revision: SheetRevision) -> CheckSheet:
    return CheckSheet(revision.sheet.number, revision.level, revision.effective_date, revision.text)


def open_filings_restamp(decided: Filing, user: User, event: str) -> None:
    """The check sheets of the tariff's other open filings must list what is now on record."""
    for other in decided.tariff.filings.filter(status__in=Filing.OPEN).exclude(pk=decided.pk):
        has_new_check_sheet = filing_stamp(other)
        if has_new_check_sheet:
            advice = " Send the commission the substitute." if other.filed_date else ""
            filing_log(other, user, f"The check sheet now follows {decided}, {event}.{advice}")


def _check_sheets_add(filing: Filing, wanted: list[CheckSheet]) -> None:
    previous: dict[str, SheetRevision] = {}
    for check in wanted:
        sheet, _ = Sheet.objects.get_or_create(tariff=filing.tariff, number=check.number)
        revision = SheetRevision(sheet=sheet, level=check.level, title="Check sheet", text=check.text)
        _stamp(revision, filing, check.effective_date)
        cancels = previous.get(check.number) or latest_revision(sheet)
        filing.sheets.create(revision=revision, cancels=cancels, is_check_sheet=True)
        previous[check.number] = revision


def next_level(cancels: SheetRevision | None) -> int | None:
    """The revision number after that of `cancels`: 0 for an Original, and None if the old one is unknown."""
    if cancels is None:
        return 0
    return None if cancels.level is None else cancels.level + 1


def draft_discard(entry: FilingSheet) -> None:
    """Delete a draft revision, and its sheet too if that has no other revision."""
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
    """The check sheets that the filing must carry, for each of `_check_sheet_dates`.

    Another filing may be accepted already, and take effect later. Its check sheet does not list this filing's
    revisions, so this filing replaces it from that date.
    """
    tariff = filing.tariff
    drafts = filing_drafts(filing)
    if not drafts:
        return
    days = _check_sheet_dates(filing)
    tariff_on = {day: overlaid(revisions_in_force(tariff, day), drafts) for day in days}
    final_tariff = tariff_on[days[-1]]
    existing = {revision.sheet.number: revision for revision in final_tariff if is_check_sheet(revision)}
    numbers = check_sheet_numbers(
        present=list(existing),
        first=FilingProfile.of(tariff).check_sheet_number,
        all_numbers=[revision.sheet.number for revision in final_tariff],
    )
    if not numbers:
        return
    first_levels = {number: next_level(existing.get(number)) for number in numbers}
    # With several dates, every check sheet is reissued on each, so that no accepted one stays in force.
    existing_texts = (
        {number: revision.text for number, revision in existing.items()} if len(days) == 1 else {}
    )
    changed = [draft.sheet.number for draft in drafts]
    for dates_before, day in enumerate(days):
        check_sheet_levels = {
            number: None if level is None else level + dates_before for number, level in first_levels.items()
        }
        levels = {revision.sheet.number: revision.level for revision in tariff_on[day]}
        texts = reissued_texts(levels, changed, check_sheet_levels, existing_texts, tariff.sheet_word)
        for number, text in texts.items():
            yield CheckSheet(number, check_sheet_levels[number], day, text)


def _check_sheet_dates(filing: Filing) -> list[date]:
    """The filing's effective date, and each later date on which an accepted check sheet takes effect."""
    later = SheetRevision.objects.official().filter(
        sheet__tariff=filing.tariff, effective_date__gt=filing.effective_date
    )
    later_dates = {revision.effective_date for revision in later if is_check_sheet(revision)}
    return sorted({filing.effective_date, *later_dates})
