"""References that lead nowhere: to sheets, to other tariffs, and from terms to rates."""

import re
from collections import defaultdict
from collections.abc import Iterator

from accesstariff.core.links import link
from carriers.filings.checks.findings import Finding, Proposal, Version, filing_check, tariff_check
from carriers.filings.selectors.check_sheet import is_check_sheet
from carriers.tariffs.models import Rate
from carriers.tariffs.rules.applicability import parse_applicability
from carriers.tariffs.rules.numbering import sheet_sort_key

TOPIC = "Reference"

_NUMBER = r"(?:[A-Z]{1,3}-)?\d+(?:[.-]\d+)*[A-Z]?\b"
_SEPARATOR = r"\s*(?:,\s*(?:and\s|or\s)?|and\s|or\s|through\s)\s*"
# A heading such as "1st Revised Sheet 9" names a revision, and "Page 9 of ..." another document.
_SHEETS = re.compile(
    r"(?<!Revised )(?<!Original )\b(?i:sheet|page)"
    rf"(?:(?i:s)\s+(?:Nos\.\s*)?((?>{_NUMBER}(?:{_SEPARATOR}{_NUMBER})*))|\s+(?:No\.\s*)?({_NUMBER}))"
    r"(?![.-]\d|\s+of\s+(?!this\b))"
)


def sheets_named(text: str) -> list[str]:
    """The sheet numbers that a text refers to, as in "see Sheets 4, 5 and 6.1"."""
    return [number for found in _SHEETS.findall(text) for number in re.findall(_NUMBER, "".join(found))]


@tariff_check
def missing_sheets(version: Version) -> Iterator[Finding]:
    is_withdrawn = {revision.sheet.sort_key: revision.is_withdrawn for revision in version.revisions}
    passages = [
        (revision.sheet, revision.text) for revision in version.revisions if not is_check_sheet(revision)
    ]
    passages += [(rate.revision.sheet, rate.reference) for rate in version.rates]
    for sheet, text in passages:
        for number in sheets_named(text):
            key = sheet_sort_key(number)
            if key not in is_withdrawn:
                fault = "is not in the tariff"
            elif is_withdrawn[key]:
                fault = "is withdrawn"
            else:
                continue
            yield Finding(TOPIC, f"It refers to {version.tariff.sheet_word} {number}, which {fault}.", sheet)


@tariff_check
def missing_tariffs(version: Version) -> Iterator[Finding]:
    """A usage rate by reference can be billed only with the other tariff's figure."""
    federal = version.tariff.federal
    unpriced = defaultdict(list)
    for rate in version.rates:
        if (
            rate.cell == Rate.Cell.REFERENCE
            and parse_applicability(rate.applies).basis
            and rate.code not in version.federal_rates
        ):
            unpriced[rate.revision.sheet].append(rate.code)
    for sheet, codes in unpriced.items():
        if federal:
            cause = f"{federal.name} has no figure on record"
            where = link("tariffs_tariff_change", federal.pk)
        else:
            cause = "this tariff has no federal companion to give a figure"
            where = version.tariff.get_absolute_url()
        yield Finding(
            TOPIC, f"It refers to another tariff for {', '.join(codes)}, and {cause}.", sheet, link=where
        )


@tariff_check
def missing_rates(version: Version) -> Iterator[Finding]:
    codes = {rate.code for rate in version.rates}
    for term in version.terms:
        for code in term.typed().rate_codes():
            if code not in codes:
                message = f"The “{term}” terms use the rate {code}, which is not in the tariff."
                yield Finding("Rate in use", message, term.revision.sheet, blocks=True)


@filing_check
def doubled_terms(proposal: Proposal) -> Iterator[Finding]:
    """Terms on two sheets would print one rule and bill another."""
    places = defaultdict(list)
    for term in proposal.after.terms:
        places[f"“{term}”", term.issuer_id].append(term.revision)
    for (name, _), revisions in places.items():
        if len(revisions) > 1 and any(revision.accepted_at is None for revision in revisions):
            sheets = " and ".join(str(revision.sheet) for revision in revisions)
            yield Finding("Stated twice", f"{name} is on {sheets}. Keep it on one.", blocks=True)


@filing_check
def rates_without_figures(proposal: Proposal) -> Iterator[Finding]:
    for entry in proposal.sheets:
        rates = entry.revision.rates.all()
        codes = [rate.code for rate in rates if rate.is_open]
        if codes:
            message = f"There is no sure figure for {', '.join(codes)}. A bill that needs one is held."
            yield Finding("No figure", message, entry.revision.sheet)
