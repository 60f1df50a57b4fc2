"""Checks before filing. A higher app adds its own in a module named `filing_checks`."""

from datetime import date

from django.utils.module_loading import autodiscover_modules

from carriers.filings.checks import (  # noqa: F401
    benchmark,
    caps,
    layout,
    mirrors,
    notice,
    rates,
    references,
    sequence,
    wording,
)
from carriers.filings.checks.findings import Finding, Proposal, Version, filing_checks, tariff_checks
from carriers.filings.models import Filing
from carriers.filings.selectors.filings import filing_drafts, overlaid
from carriers.tariffs.models import Tariff
from carriers.tariffs.selectors import revisions_in_force


def tariff_findings(tariff: Tariff, day: date) -> list[Finding]:
    return _findings(Version(tariff, day, revisions_in_force(tariff, day)))


def filing_findings(filing: Filing) -> list[Finding]:
    """What is wrong on the filing's sheets, or elsewhere because of it. Those that block come first."""
    tariff = filing.tariff
    day = filing.effective_date
    drafts = filing_drafts(filing)
    before = Version(tariff, day, revisions_in_force(tariff, day))
    after = Version(tariff, day, overlaid(before.revisions, drafts))
    old_findings = set(_findings(before))
    own_sheets = {draft.sheet for draft in drafts}
    proposal = Proposal(filing, filing.contents(), before, after)
    found = [finding for check in filing_checks for finding in check(proposal)]
    for finding in _findings(after):
        if finding.sheet in own_sheets or finding not in old_findings:
            found.append(finding)
    return sorted(found, key=lambda finding: not finding.blocks)


def _findings(version: Version) -> list[Finding]:
    autodiscover_modules("filing_checks")
    return list(dict.fromkeys(finding for check in tariff_checks for finding in check(version)))
