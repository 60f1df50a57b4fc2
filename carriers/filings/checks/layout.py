"""Checks that the sheets can be printed as the commission wants them."""

import re
from collections.abc import Iterator

from accesstariff.core.links import link
from accesstariff.core.values.words import counted
from carriers.filings.checks.findings import Finding, Proposal, filing_check
from carriers.filings.selectors.check_sheet import UNKNOWN, check_sheet_entries
from carriers.tariffs.models import SheetRevision
from carriers.tariffs.printing import font_fault, overlong_sheets
from carriers.tariffs.rules import tags

TOO_LONG = "It is too long for one page, even in the smallest type. Move some of it to an inserted sheet."
_RUN_TOGETHER = re.compile(r"(\{\{[\w/-]+\}\}|\$[\d,]*\.?\d+) +(\$?\{\{[\w/-]+\}\}|\$ ?[\d.])")
# A paragraph's label begins a line and has words after it. A reference follows "in", "and" or a number.
_OLD_SYMBOL = re.compile(r"(?:^|\S )(\([NTR]\))(?= *$| \d)", re.M)


@filing_check
def too_long(proposal: Proposal) -> Iterator[Finding]:
    overlong = overlong_sheets([proof.printed for proof in proposal.proofs]) if proposal.proofs else []
    for entry in proposal.sheets:
        if entry.revision in overlong:
            yield Finding(
                "Too long", TOO_LONG, entry.revision.sheet, blocks=True, link=entry.get_absolute_url()
            )


@filing_check
def unprintable(proposal: Proposal) -> Iterator[Finding]:
    filing = proposal.filing
    for proof in proposal.proofs:
        if fault := font_fault(proof.printed.words):
            sheet = proof.entry.revision.sheet
            yield Finding("Character", fault, sheet, blocks=True, link=proof.entry.get_absolute_url())
    if fault := font_fault(
        f"{filing.number} {filing.reason} {filing.officer} {filing.address} {filing.short_notice}"
    ):
        where = link("filings_filing_details", filing.pk)
        yield Finding("Character", f"In the filing's details: {fault}", blocks=True, link=where)


@filing_check
def left_by_a_scan(proposal: Proposal) -> Iterator[Finding]:
    """A scan runs a table's cells into one line, and a margin's symbols into the text."""
    for entry in proposal.sheets:
        text = entry.revision.text
        found = []
        if _RUN_TOGETHER.search(text):
            found.append(
                "A table's figures run together in one line. Part the cells with tabs, or replace the "
                f"line with {tags.tag('table of rates')}."
            )
        if symbol := _OLD_SYMBOL.search(text):
            found.append(f"Its text has {symbol[1]}, which may be an earlier revision's margin symbol.")
        for message in found:
            yield Finding("Layout", message, entry.revision.sheet, link=entry.get_absolute_url())


@filing_check
def unchanged(proposal: Proposal) -> Iterator[Finding]:
    for proof in proposal.proofs:
        entry = proof.entry
        if not (proof.marks or entry.is_check_sheet or entry.revision.is_withdrawn):
            message = "It changes nothing." if entry.cancels else "It is empty."
            yield Finding("Sheets", message, entry.revision.sheet, link=entry.get_absolute_url())


@filing_check
def unsigned(proposal: Proposal) -> Iterator[Finding]:
    if not proposal.filing.officer:
        where = link("filings_filing_details", proposal.filing.pk)
        yield Finding("Officer", "No issuing officer is named for the foot of the sheets.", link=where)


@filing_check
def gaps_in_the_record(proposal: Proposal) -> Iterator[Finding]:
    """A tariff that was transcribed may lack things that its next filing would then misstate."""
    for entry in proposal.sheets:
        old = entry.cancels
        sheet = entry.revision.sheet
        if entry.is_check_sheet:
            revision_names = list(check_sheet_entries(entry.revision.text).values())
            unknown = revision_names.count(UNKNOWN)
            if unknown:
                message = f"It lists {counted(unknown, 'sheet')} whose revision number is not on record."
                yield Finding("Record", message, sheet, link=link("tariffs_tariff_number", sheet.tariff_id))
        elif old and _is_transcribed(old):
            if old.note:
                yield Finding("Record", f"The revision that it cancels has a note: {old.note}", sheet)
            if _lacks_text(old) and _lacks_text(entry.revision):
                message = "Its filed text is not on record, so it would go in without any. Import or type it."
                yield Finding("Record", message, sheet, link=link("tariffs_sheetrevision_correct", old.pk))


def _is_transcribed(revision: SheetRevision) -> bool:
    """It came on record without a filing."""
    return not hasattr(revision, "filing_sheet")


def _lacks_text(revision: SheetRevision) -> bool:
    return not revision.text and not revision.is_withdrawn
