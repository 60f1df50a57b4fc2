"""The notice that the commission is owed, and its limits on changing a rate again."""

from collections.abc import Iterator
from datetime import timedelta

from accesstariff.core.links import link
from accesstariff.core.values.words import counted
from carriers.filings.checks.findings import Finding, Proposal, filing_check
from carriers.filings.models import Filing, NoticePeriod, Procedure
from carriers.filings.models.rules import Regulation
from carriers.filings.selectors.notice import (
    days_as_filed,
    exact_days,
    is_election,
    is_notice_met,
    notice_period,
    periods_in_force,
)
from carriers.filings.selectors.proofs import proofs

TOPIC = "Notice"


@filing_check
def notice_given(proposal: Proposal) -> Iterator[Finding]:
    filing = proposal.filing
    period = notice_period(filing, proposal.marks)
    given = (filing.effective_date - filing.notice_date).days
    if period is None:
        message = "No notice period is on record for this commission and change, so none was checked."
        yield Finding(TOPIC, message, link=link("filings_filing_rules", filing.pk), action="Enter the rules")
        return
    if not proposal.sheets:
        return
    procedure = proposal.after.profile.procedure_in_use()
    if period.procedure != procedure or is_election(filing, period):
        yield _election(filing, period, procedure)
    if not (is_notice_met(filing, period) or is_election(filing, period)):
        yield _wrong_notice(filing, period, given)


def _wrong_notice(filing: Filing, period: NoticePeriod, given: int) -> Finding:
    allowed = exact_days(filing, period) if period.is_exact else [period.days]
    asked = counted(period.days, "day")
    dates = " or ".join(str(filing.notice_date + timedelta(days)) for days in allowed)
    if period.is_exact:
        asked = f"exactly {' or '.join(map(str, allowed))} days"
    else:
        dates += " or later"
    facts = (
        f"{period.citation} asks {asked} of notice, and from {filing.notice_date} the filing gives {given}."
    )
    if filing.short_notice:
        return Finding(TOPIC, f"{facts} The cover letter asks the commission to shorten it.")
    message = f"{facts} Make it effective on {dates}, or give grounds for short notice."
    return Finding(TOPIC, message, blocks=True, link=link("filings_filing_details", filing.pk))


def _election(filing: Filing, period: NoticePeriod, procedure: Procedure | None) -> Finding:
    message = (
        f"It gives {days_as_filed(filing)} days of notice, and so does not go in under “{procedure}”, "
        "whose periods are exact. "
    )
    if period.procedure != procedure:
        message += f"Its notice is checked under “{period.procedure}”."
        return Finding(TOPIC, message, link=link("filings_filing_details", filing.pk))
    message += "The notice that it owes instead was not checked. That needs the kind of carrier."
    return Finding(TOPIC, message, link=link("filings_filing_settings", filing.tariff_id))


@filing_check
def changed_too_soon(proposal: Proposal) -> Iterator[Finding]:
    filing = proposal.filing
    profile = proposal.after.profile
    procedure = profile.procedure_in_use()
    if procedure is None:
        return
    is_competitive = profile.kind_of_carrier == Regulation.COMPETITIVE
    is_spared = filing.is_correction or (procedure.spares_competitive and is_competitive)
    for entry in proposal.sheets:
        if entry.cancels and not (entry.is_check_sheet or is_spared):
            days = (filing.effective_date - entry.cancels.effective_date).days
            if 0 <= days < procedure.minimum_days:
                of_whom = " of a dominant carrier" if procedure.spares_competitive else ""
                message = (
                    f"{entry.cancels} would be in force for {counted(days, 'day')}, and "
                    f"{procedure.citation} asks {procedure.minimum_days}{of_whom}."
                )
                yield Finding(TOPIC, message, entry.revision.sheet)
    if procedure.increase_bar_days and any(mark.meaning == "increase" for mark in proposal.marks):
        for earlier in _quick_reductions(filing, procedure.increase_bar_days):
            message = (
                f"{earlier} reduced rates on shorter notice from {earlier.effective_date}. "
                f"{procedure.citation} bars offsetting increases for {procedure.increase_bar_days} days."
            )
            yield Finding(TOPIC, message, link=earlier.get_absolute_url())


def _quick_reductions(filing: Filing, days: int) -> Iterator[Filing]:
    """The filings of the past `days` that reduced a rate on less than the usual notice."""
    since = filing.effective_date - timedelta(days)
    for earlier in filing.tariff.filings.filter(status=Filing.Status.ACCEPTED, effective_date__gt=since):
        usual = periods_in_force(earlier, earlier.notice_date).get(NoticePeriod.Change.OTHER)
        notice_days = (earlier.effective_date - earlier.notice_date).days
        if usual and notice_days < usual.days and _has_reduction(earlier):
            yield earlier


def _has_reduction(filing: Filing) -> bool:
    marks = (mark for proof in proofs(filing.contents()) for mark in proof.marks)
    return any(mark.meaning == "reduction" for mark in marks)
