"""A filing's way from draft to the commission's decision.

Besides what each service says, all refuse what `filing_lock` does. A `day` must have come, and must not be
before the filing was filed or, until then, issued.
"""

from collections.abc import Iterable
from datetime import date

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.utils import timezone

from accesstariff.core.db.dates import check_years, refuse_unless_happened
from accesstariff.core.db.history import acting_as
from accesstariff.core.output.attachments import attachment_add, uploads_attach
from accesstariff.core.values.errors import Refusal
from accesstariff.core.values.words import counted
from carriers.directory.models import User
from carriers.filings.checks import filing_findings
from carriers.filings.checks.notice import TOPIC as NOTICE
from carriers.filings.models import Filing, FilingProfile, NoticePeriod
from carriers.filings.printing import file_name, filing_package
from carriers.filings.selectors.filings import last_pending
from carriers.filings.selectors.notice import effective_date_doubt, periods_in_force
from carriers.filings.services.log import filing_lock, filing_log
from carriers.filings.services.stamping import filing_stamp, open_filings_restamp
from carriers.tariffs.models import SheetRevision
from carriers.tariffs.rules.terms.filing import AdoptionTerms

Status = Filing.Status


@transaction.atomic
def filing_submit(*, filing: Filing, user: User, note: str = "", version: int | None = None) -> None:
    """Send a draft for review. Refuses one with a finding that blocks it."""
    filing_lock(filing, user, Status.DRAFT, version=version)
    _refuse_if_blocked(filing)
    filing.submitted_by = user
    _status_change(filing, Status.REVIEW, user, "Sent for review.", note)


def approval_bar(filing: Filing, user: User) -> str:
    """Why this user may not approve the filing. Empty if they may."""
    if not FilingProfile.of(filing.tariff).needs_second_person:
        return ""
    if user in (filing.edited_by, filing.submitted_by):
        involvement = "sent it for review" if user == filing.submitted_by else "edited it last"
        return f"A second person must approve {filing}, because you {involvement}."
    return ""


@transaction.atomic
def filing_approve(*, filing: Filing, user: User, note: str = "", version: int | None = None) -> None:
    """Approve a filing in review, or a draft if the tariff needs no second person.

    Refuses the user whom `approval_bar` names, and a filing with a finding that blocks it.
    """
    needs_review = FilingProfile.of(filing.tariff).needs_second_person
    statuses = [Status.REVIEW] if needs_review else [Status.DRAFT, Status.REVIEW]
    filing_lock(filing, user, *statuses, version=version)
    if why_not := approval_bar(filing, user):
        raise Refusal(why_not)
    warning_count = _refuse_if_blocked(filing)
    log_line = f"Approved, with {counted(warning_count, 'warning')}." if warning_count else "Approved."
    _status_change(filing, Status.APPROVED, user, log_line, note)


@transaction.atomic
def filing_return(*, filing: Filing, user: User, note: str, version: int | None = None) -> None:
    """Make it a draft again. If it was filed, it keeps its filing date, and goes in as substitute sheets."""
    filing_lock(filing, user, Status.REVIEW, Status.APPROVED, *Filing.PENDING, version=version)
    _status_change(filing, Status.DRAFT, user, "Returned to draft.", note)


@transaction.atomic
def filing_file(*, filing: Filing, user: User, day: date, note: str = "", version: int | None = None) -> None:
    """Record that the commission received an approved filing on `day`, and keep a copy of the package.

    Refuses a filing with a finding that blocks it, such as too little notice from that day.
    """
    filing_lock(filing, user, Status.APPROVED, version=version)
    _check_day(filing, day, "The day of filing")
    filing.filed_date = filing.filed_date or day
    _refuse_if_blocked(filing)
    name = file_name(filing, f"as filed {day}", "zip")
    attachment_add(record=filing, name=name, content=filing_package(filing), user=user)
    _status_change(filing, Status.FILED, user, f"Filed on {day}.", note)


@transaction.atomic
def filing_suspend(
    *, filing: Filing, user: User, effective_date: date, note: str = "", version: int | None = None
) -> None:
    """Record that the commission put the effective date off. Refuses a date that is not later."""
    filing_lock(filing, user, *Filing.PENDING, version=version)
    _postpone(filing, effective_date)
    _status_change(
        filing, Status.SUSPENDED, user, f"Suspended by the commission until {effective_date}.", note
    )


@transaction.atomic
def filing_defer(
    *, filing: Filing, user: User, day: date, effective_date: date, note: str = "", version: int | None = None
) -> None:
    """Record that the carrier itself, on `day`, put the effective date off. Refuses one that is not later."""
    filing_lock(filing, user, *Filing.PENDING, version=version)
    _check_day(filing, day, "The day of the order")
    period = periods_in_force(filing, day).get(NoticePeriod.Change.DEFERRAL)
    log_line = f"Deferred on {day}, from {filing.effective_date} to {effective_date}."
    if period and (filing.effective_date - day).days < period.days:
        log_line += f" That is less than the {counted(period.days, 'day')} of notice in {period.citation}."
    _postpone(filing, effective_date)
    _status_change(filing, Status.DEFERRED, user, log_line, note)


@transaction.atomic
def filing_accept(
    *,
    filing: Filing,
    user: User,
    day: date,
    effective_date: date | None = None,
    is_date_ordered: bool = False,
    uploads: Iterable[UploadedFile] = (),
    note: str = "",
    version: int | None = None,
) -> None:
    """Make the filing's revisions permanent. They bill from their effective date, even a past one.

    Refuses a filing with a finding that blocks it, and what `acceptance_dates_set` refuses.
    """
    filing_lock(filing, user, *Filing.PENDING, version=version)
    log_line = acceptance_dates_set(filing, day, effective_date or filing.effective_date, is_date_ordered)
    if filing_stamp(filing):
        log_line += " The check sheet was brought up to date."
    _refuse_if_blocked(filing, waived=NOTICE)  # The commission may shorten it, and the date is checked.
    now = timezone.now()
    for entry in filing.contents():
        revision = entry.revision
        revision.accepted_at = now
        revision.recorded_by = user
        revision.save()
        adoption_notices_apply(revision, user)
    uploads_attach(record=filing, uploads=list(uploads), user=user)
    _status_change(filing, Status.ACCEPTED, user, log_line, note)
    open_filings_restamp(filing, user, "which was accepted")


def acceptance_dates_set(filing: Filing, day: date, effective_date: date, is_ordered: bool) -> str:
    """Give a filing that was accepted on `day` its effective date, and return the line for its history.

    Refuses a date that `effective_date_doubt` doubts, unless the commission's order sets it.
    """
    _check_day(filing, day, "The day of acceptance")
    is_on_record = filing.status == Status.ACCEPTED and effective_date == filing.effective_date
    filed_for = last_pending(filing).effective_date
    filing.effective_date = effective_date
    check_years(filing)
    filing.clean()
    doubt = "" if is_on_record else effective_date_doubt(filing, filed_for)
    if doubt and not is_ordered:
        raise Refusal(f"{doubt} Mend the date, or confirm that the commission's order sets it.")
    grounds = " by the commission's order" if doubt else ""
    return f"Accepted on {day}, effective {effective_date}{grounds}."


@transaction.atomic
def filing_reject(
    *,
    filing: Filing,
    user: User,
    day: date,
    note: str,
    uploads: Iterable[UploadedFile] = (),
    version: int | None = None,
) -> None:
    """Record that the commission rejected the filing on `day`. That closes it."""
    filing_lock(filing, user, *Filing.PENDING, version=version)
    _check_day(filing, day, "The day of rejection")
    uploads_attach(record=filing, uploads=list(uploads), user=user)
    _status_change(filing, Status.REJECTED, user, f"Rejected by the commission on {day}.", note)


@transaction.atomic
def filing_withdraw(*, filing: Filing, user: User, note: str, version: int | None = None) -> None:
    """Close a filing that the commission has not decided. It stays on record."""
    filing_lock(filing, user, *Filing.OPEN, version=version)
    _status_change(filing, Status.WITHDRAWN, user, "Withdrawn.", note)


def adoption_notices_apply(revision: SheetRevision, user: User, *, is_undone: bool = False) -> None:
    """An accepted adoption notice renames the issuer. Older sheets go on printing the former name."""
    for term in revision.terms.filter(kind=AdoptionTerms.kind):
        record, field = (term.issuer, "name") if term.issuer else (revision.sheet.tariff, "company")
        names = [term.values["former"], term.values["company"]]
        old_name, new_name = reversed(names) if is_undone else names
        if getattr(record, field) in ("", old_name):
            setattr(record, field, new_name)
            with acting_as(user):
                record.save(update_fields=[field])


def _refuse_if_blocked(filing: Filing, *, waived: str = "") -> int:
    """Refuse if a finding blocks the filing, unless its topic is `waived`. Returns the number of warnings."""
    filing_stamp(filing)
    findings = filing_findings(filing)
    blocking = [str(finding) for finding in findings if finding.blocks and finding.topic != waived]
    if blocking:
        raise Refusal("\n".join(blocking))
    return len(findings)


def _check_day(filing: Filing, day: date, name: str) -> None:
    refuse_unless_happened(day, name)
    if day < filing.notice_date:
        verb = "filed" if filing.filed_date else "issued"
        raise Refusal(f"{day} is before {filing} was {verb}, on {filing.notice_date}.")


def _postpone(filing: Filing, effective_date: date) -> None:
    if effective_date <= filing.effective_date:
        raise Refusal(f"The new effective date must be later than {filing.effective_date}.")
    filing.effective_date = effective_date
    check_years(filing)
    filing_stamp(filing)


def _status_change(filing: Filing, status: str, user: User, log_line: str, note: str) -> None:
    filing.status = status
    filing_log(filing, user, f"{log_line} {note}".strip())
