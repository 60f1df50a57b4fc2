"""Checks that each revision follows the one before it, and that no other filing has the same sheet."""

import re
from collections.abc import Iterator

from accesstariff.core.links import link
from carriers.filings.checks.findings import Finding, Proposal, Version, filing_check, tariff_check
from carriers.filings.models import Filing, FilingSheet
from carriers.filings.selectors.catching_up import catch_up, is_behind
from carriers.filings.selectors.check_sheet import UNKNOWN, check_sheet_entries, is_check_sheet
from carriers.filings.selectors.filings import latest_revision
from carriers.tariffs.models import SheetRevision
from carriers.tariffs.selectors.reading import latest_transcription

TOPIC = "Sequence"
_LETTER_INSERT = re.compile(r".*\d[A-Za-z]")  # 44A
_DECIMAL_INSERT = re.compile(r".*\d\.\d+")  # 18.1


@filing_check
def revision_sequence(proposal: Proposal) -> Iterator[Finding]:
    filing = proposal.filing
    if not proposal.sheets:
        yield Finding("Sheets", "The filing has no sheets yet.", blocks=True)
    for entry in proposal.sheets:
        sheet = entry.revision.sheet
        latest = latest_revision(sheet)
        if not entry.is_check_sheet and is_behind(entry, latest):
            yield _out_of_date(filing, entry, latest)
        elif latest and latest.level is None:
            message = "Its present revision number is not on record, so the next cannot be computed."
            yield Finding(
                TOPIC, message, sheet, blocks=True, link=link("tariffs_tariff_number", sheet.tariff_id)
            )
        elif entry.is_check_sheet:
            continue
        elif latest and latest.effective_date > filing.effective_date:
            message = f"It cannot take effect before {latest}, which does so on {latest.effective_date}."
            yield Finding(TOPIC, message, sheet, blocks=True)
        elif latest and latest.is_withdrawn:
            yield Finding(TOPIC, "This number was withdrawn. Some commissions forbid using it again.", sheet)


def _out_of_date(filing: Filing, entry: FilingSheet, latest: SheetRevision | None) -> Finding:
    cancelled = entry.cancels and latest_transcription(entry.cancels)
    if cancelled and cancelled.is_annulled:
        event = f"The acceptance of {cancelled} has been undone"
    elif cancelled == latest:
        event = f"{latest} has been corrected"
    else:
        event = f"{latest} has come on record"
    advice = "Bring the draft up to date."
    if clashes := catch_up(entry).clashes:
        advice = f"Both changed {'; '.join(clash.name for clash in clashes)}. Settle which stands."
    where = link("filings_filing_catch_up", filing.pk, entry.pk)
    if filing.status != Filing.Status.DRAFT:
        advice += " First choose Amend." if filing.status in Filing.PENDING else " First return it to draft."
        where = entry.get_absolute_url()
    message = f"{event} since this draft was begun. {advice}"
    return Finding(TOPIC, message, entry.revision.sheet, blocks=True, link=where)


@filing_check
def rival_filings(proposal: Proposal) -> Iterator[Finding]:
    """The first filing to leave draft holds the sheet until the commission decides."""
    filing = proposal.filing
    rivals = FilingSheet.objects.filter(
        filing__status__in=Filing.OPEN,
        revision__sheet__in=[entry.revision.sheet for entry in proposal.sheets],
    )
    for rival in rivals.exclude(filing=filing).select_related("filing", "revision__sheet__tariff"):
        other = rival.filing
        sheet = rival.revision.sheet
        overlap = f"{other} ({other.get_status_display().lower()}) also revises it."
        if not rival.is_check_sheet:
            has_left_draft = other.status != Filing.Status.DRAFT or other.filed_date is not None
            is_ahead = has_left_draft and filing.status not in Filing.PENDING
            message = f"{overlap} Wait for its outcome, or withdraw it." if is_ahead else overlap
            yield Finding("Two filings", message, sheet, blocks=is_ahead, link=other.get_absolute_url())
        elif other.status in Filing.PENDING:
            message = f"{overlap} Whichever is accepted second gets a substitute check sheet that lists both."
            yield Finding("Two filings", message, sheet, link=other.get_absolute_url())


@filing_check
def insert_style(proposal: Proposal) -> Iterator[Finding]:
    """A tariff should number its inserts with letters or with decimals, and not with both."""
    numbers = [revision.sheet.number for revision in proposal.after.revisions if not is_check_sheet(revision)]
    for entry in proposal.sheets:
        if entry.cancels or entry.is_check_sheet:
            continue
        sheet = entry.revision.sheet
        if _LETTER_INSERT.fullmatch(sheet.number):
            other_style = _DECIMAL_INSERT
        elif _DECIMAL_INSERT.fullmatch(sheet.number):
            other_style = _LETTER_INSERT
        else:
            continue
        examples = [number for number in numbers if other_style.fullmatch(number)]
        if examples:
            message = f"The tariff also has an insert numbered {examples[0]}. Keep to letters or to decimals."
            yield Finding("Numbering", message, sheet)


@tariff_check
def check_sheet_agrees(version: Version) -> Iterator[Finding]:
    """A filing updates the check sheet. A revision recorded without a filing leaves it out of date."""
    if any(revision.accepted_at is None for revision in version.revisions):
        return
    texts = [revision.text for revision in version.revisions if is_check_sheet(revision)]
    listed = {number: name for text in texts for number, name in check_sheet_entries(text).items()}
    if not listed:
        return
    for revision in version.revisions:
        name = listed.get(revision.sheet.number, "Missing")
        if name != (revision.level_name or UNKNOWN):
            message = f"It is {revision}, but “{name}” on the check sheet. The next filing mends that."
            yield Finding("Check sheet", message, revision.sheet)
