"""The notice that the commission is owed, and its limits on changing a rate again."""

from collections.abc import Iterator
from datetime import timedelta

from accesstariff.core.links import link
from accesstariff.core.values.words import counted
from carriers.filings.checks.findings import Finding, Proposal, filing_check
from carriers.filings.models import Filing, NoticePeriod
from carriers.filings.selectors.notice import notice_period, periods_in_force
from carriers.filings.selectors.proofs import proofs

TOPIC = "Notice"


@filing_check
def notice_given(proposal: Proposal) -> Iterator[Finding]:
    filing = proposal.filing
    period = notice_period(filing, proposal.marks)
    given = (filing.effective_date - filing.notice_date).days
    if period is None:
        message = "No notice period is on record for this commission and change, so none was checked."
        yield Finding(TOPIC, message, link=link("filings_filing_settings", filing.tariff_id))
    elif given < period.days and proposal.sheets:
        facts = (
            f"{period.citation} asks {counted(period.days, 'day')} of notice, and from {filing.notice_date} "
            f"the filing gives {given}."
        )
        if filing.short_notice:
            yield Finding(TOPIC, f"{facts} The cover letter asks the commission to shorten it.")
        else:
            earliest = filing.notice_date + timedelta(period.days)
            message = f"{facts} Make it effective on {earliest} or later, or give grounds for short notice."
            yield Finding(TOPIC, message, blocks=True, link=link("filings_filing_details", filing.pk))


@filing_check
def changed_too_soon(proposal: Proposal) -> Iterator[Finding]:
    filing = proposal.filing
    procedure = proposal.after.profile.procedure_in_use()
    if procedure is None:
        return
    for entry in proposal.sheets:
        if entry.cancels and not entry.is_check_sheet:
            days = (filing.effective_date - entry.cancels.effective_date).days
            if 0 <= days < procedure.minimum_days:
                message = (
                    f"{entry.cancels} would be in force for {counted(days, 'day')}, and "
                    f"{procedure.citation} asks {procedure.minimum_days}."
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
