"""Rates that would bill wrongly."""

from collections.abc import Iterator

from carriers.filings.checks.findings import Finding, Proposal, Version, filing_check
from carriers.tariffs.rules.faults import Fault, rate_faults

TOPICS = {"rate": "Stated twice", "unit": "Unit", "applies": "What it applies to"}


@filing_check
def faulty_rates(proposal: Proposal) -> Iterator[Finding]:
    """What is already wrong is on the tariff's page, and does not stop a filing that mends something else."""
    sheets = {str(revision.sheet): revision.sheet for revision in proposal.after.revisions}
    known = set(_faults(proposal.before))
    for fault in _faults(proposal.after):
        if fault not in known:
            yield Finding(TOPICS[fault.field], str(fault), sheets[fault.sheet], blocks=fault.is_refused)


def _faults(version: Version) -> list[Fault]:
    return rate_faults([rate.stated_on(str(rate.revision.sheet)) for rate in version.rates])
