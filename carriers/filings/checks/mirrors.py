"""Mirrored rates that differ from their sources, or are about to."""

from collections.abc import Iterator

from accesstariff.core.links import link
from accesstariff.core.values.money import ZERO, dollars
from carriers.filings.checks.findings import Finding, Proposal, Version, filing_check, tariff_check
from carriers.filings.models import Mirror
from carriers.filings.selectors.mirrors import (
    Reflection,
    first_drift,
    mending_filing,
    mirrors_of,
    reflections,
)

TOPIC = "Mirrored rate"


@tariff_check
def drifted_rates(version: Version) -> Iterator[Finding]:
    for mirror in mirrors_of(version.tariff):
        course = reflections(mirror, version.day, version.drafts)
        now = course[0]
        if now.rate and now.source_figure is None:
            message = f"{_mirrors(now)}, which has no sure figure for {mirror.source_code} on {now.day}."
            yield Finding(TOPIC, message, version.sheet_of(now.rate), link=mirror.source.get_absolute_url())
        elif drift := next((each for each in course if each.has_drifted), None):
            yield _drift_finding(drift, version, is_lasting=course[-1].has_drifted)


def _drift_finding(drift: Reflection, version: Version, *, is_lasting: bool) -> Finding:
    sheet = version.sheet_of(drift.rate) if drift.rate else None
    message = f"{_mirrors(drift)}. {_figures(drift)}"
    if not is_lasting:
        return Finding(TOPIC, f"{message} They agree again from a later date.", sheet)
    if version.drafts:
        return Finding(TOPIC, message, sheet, link=drift.mirror.get_absolute_url())
    if filing := mending_filing(drift):
        return Finding(TOPIC, message, sheet, link=filing.get_absolute_url(), action=f"{filing} mends it")
    where = link("filings_filing_follow_sources", version.tariff.pk)
    return Finding(TOPIC, message, sheet, link=where, action="Draft the filing")


@filing_check
def mirrored_elsewhere(proposal: Proposal) -> Iterator[Finding]:
    """A change to a source needs a second filing, whose notice may be longer."""
    day = proposal.filing.effective_date
    for mirror in Mirror.objects.filter(source=proposal.filing.tariff):
        drift = first_drift(mirror, day, proposal.after.drafts)
        if drift and drift != first_drift(mirror, day):
            message = f"In {mirror.tariff.name}, {_mirrors(drift)}. {_figures(drift)} It needs a filing too."
            yield Finding(TOPIC, message, link=link("filings_filing_begin", mirror.tariff_id))


def _mirrors(reflection: Reflection) -> str:
    mirror = reflection.mirror
    name = reflection.rate.name if reflection.rate else mirror.rate_code
    whose = f" of {mirror.issuer}" if mirror.issuer else ""
    return f"“{name}”{whose} mirrors {mirror.source.name}"


def _figures(drift: Reflection) -> str:
    own, source = (dollars(figure or ZERO) for figure in (drift.figure, drift.source_figure))
    return f"On {drift.day} it is {own}, and its source is {source}."
