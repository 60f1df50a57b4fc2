"""A filing's way from draft to the commission's decision."""

from collections.abc import Iterable
from datetime import date
from typing import Any

from django.db import transaction
from django.utils import timezone

from accesstariff.core.db.dates import check_years, refuse_unless_happened
from accesstariff.core.db.history import acting_as
from accesstariff.core.output.attachments import attachment_add, uploads_attach
from accesstariff.core.values.errors import Refusal
from accesstariff.core.values.words import counted
from carriers.directory.models import User
from carriers.filings.checks import filing_findings
from carriers.filings.models import Filing, FilingProfile, NoticePeriod
from carriers.filings.printing import file_name, filing_package
from carriers.filings.selectors.filings import latest_revision
from carriers.filings.selectors.notice import periods_in_force
from carriers.filings.services.log import filing_lock, filing_log
from carriers.filings.services.stamping import filing_stamp
from carriers.tariffs.models import SheetRevision
from carriers.tariffs.rules.terms.filing import AdoptionTerms

Status = Filing.Status


@transaction.atomic
def filing_submit(*, filing: Filing, user: User, note: str = "", version: int | None = None) -> None:
    filing_lock(filing, user, Status.DRAFT, version=version)
    _check(filing)
    filing.submitted_by = user
    _move(filing, Status.REVIEW, user, "Sent for review.", note)


def approval_bar(filing: Filing, user: User) -> str:
    """Why this user may not approve the filing, or nothing."""
    if not FilingProfile.of(filing.tariff).needs_second_person:
        return ""
    if user in (filing.edited_by, filing.submitted_by):
        deed = "sent it for review" if user == filing.submitted_by else "edited it last"
        return f"A second person must approve {filing}, because you {deed}."
    return ""


@transaction.atomic
def filing_approve(*, filing: Filing, user: User, note: str = "", version: int | None = None) -> None:
    """Where no second person is needed, a draft can be approved at once."""
    needs_review = FilingProfile.of(filing.tariff).needs_second_person
    filing_lock(filing, user, *([] if needs_review else [Status.DRAFT]), Status.REVIEW, version=version)
    if bar := approval_bar(filing, user):
        raise Refusal(bar)
    warnings = _check(filing)
    deed = f"Approved, with {counted(warnings, 'warning')}." if warnings else "Approved."
    _move(filing, Status.APPROVED, user, deed, note)


@transaction.atomic
def filing_return(*, filing: Filing, user: User, note: str, version: int | None = None) -> None:
    """Back to draft. One that was filed keeps its filing date, and goes again as substitute sheets."""
    filing_lock(filing, user, Status.REVIEW, Status.APPROVED, *Filing.PENDING, version=version)
    _move(filing, Status.DRAFT, user, "Returned to draft.", note)


@transaction.atomic
def filing_file(*, filing: Filing, user: User, day: date, note: str = "", version: int | None = None) -> None:
    """Record that the commission received the package on `day`, and keep the package."""
    filing_lock(filing, user, Status.APPROVED, version=version)
    _check_order(filing, day)
    filing.filed_date = filing.filed_date or day
    _check(filing)
    name = file_name(filing, f"as filed {day}", "zip")
    attachment_add(record=filing, name=name, content=filing_package(filing), user=user)
    _move(filing, Status.FILED, user, f"Filed on {day}.", note)


@transaction.atomic
def filing_suspend(
    *, filing: Filing, user: User, effective_date: date, note: str = "", version: int | None = None
) -> None:
    filing_lock(filing, user, *Filing.PENDING, version=version)
    _postpone(filing, effective_date)
    _move(filing, Status.SUSPENDED, user, f"Suspended by the commission until {effective_date}.", note)


@transaction.atomic
def filing_defer(
    *, filing: Filing, user: User, day: date, effective_date: date, note: str = "", version: int | None = None
) -> None:
    """The carrier itself, on `day`, puts the effective date off."""
    filing_lock(filing, user, *Filing.PENDING, version=version)
    _check_order(filing, day)
    period = periods_in_force(filing, day).get(NoticePeriod.Change.DEFERRAL)
    deed = f"Deferred on {day}, from {filing.effective_date} to {effective_date}."
    if period and (filing.effective_date - day).days < period.days:
        deed += f" That is less than the {counted(period.days, 'day')} of notice in {period.citation}."
    _postpone(filing, effective_date)
    _move(filing, Status.DEFERRED, user, deed, note)


@transaction.atomic
def filing_accept(
    *,
    filing: Filing,
    user: User,
    day: date,
    effective_date: date | None = None,
    uploads: Iterable[Any] = (),
    note: str = "",
    version: int | None = None,
) -> None:
    """Make the filing's revisions permanent. They bill from their effective date, even a past one."""
    filing_lock(filing, user, *Filing.PENDING, version=version)
    _check_order(filing, day)
    filing.effective_date = effective_date or filing.effective_date
    check_years(filing)
    filing.clean()
    deed = f"Accepted on {day}, effective {filing.effective_date}."
    if filing_stamp(filing):
        deed += " The check sheet was brought up to date."
    now = timezone.now()
    for entry in filing.contents():
        revision = entry.revision
        latest = latest_revision(entry.revision.sheet)
        if latest and not entry.is_check_sheet:
            if latest.level is None or revision.level != latest.level + 1:
                raise Refusal(f"{revision} does not follow {latest}. Return the filing to draft.")
            if latest.effective_date > revision.effective_date:
                raise Refusal(f"{revision} cannot take effect before {latest}, on {latest.effective_date}.")
        revision.accepted_at = now
        revision.recorded_by = user
        revision.save()
        _adopt(revision, user)
    uploads_attach(record=filing, uploads=list(uploads), user=user)
    _move(filing, Status.ACCEPTED, user, deed, note)
    for other in filing.tariff.filings.filter(status__in=Filing.OPEN):
        if filing_stamp(other):
            advice = " Send the commission the substitute." if other.filed_date else ""
            filing_log(other, user, f"The check sheet now follows {filing}, which was accepted.{advice}")


@transaction.atomic
def filing_reject(
    *,
    filing: Filing,
    user: User,
    day: date,
    note: str,
    uploads: Iterable[Any] = (),
    version: int | None = None,
) -> None:
    filing_lock(filing, user, *Filing.PENDING, version=version)
    _check_order(filing, day)
    uploads_attach(record=filing, uploads=list(uploads), user=user)
    _move(filing, Status.REJECTED, user, f"Rejected by the commission on {day}.", note)


@transaction.atomic
def filing_withdraw(*, filing: Filing, user: User, note: str, version: int | None = None) -> None:
    filing_lock(filing, user, *Filing.OPEN, version=version)
    _move(filing, Status.WITHDRAWN, user, "Withdrawn.", note)


def _adopt(revision: SheetRevision, user: User) -> None:
    """An accepted adoption notice renames the issuer. Older sheets go on printing the former name."""
    for term in revision.terms.filter(kind=AdoptionTerms.kind):
        record, field = (term.issuer, "name") if term.issuer else (revision.sheet.tariff, "company")
        if getattr(record, field) in ("", term.values["former"]):
            setattr(record, field, term.values["company"])
            with acting_as(user):
                record.save(update_fields=[field])


def _check(filing: Filing) -> int:
    """Refuse if a finding blocks the filing. Returns the number of warnings."""
    filing_stamp(filing)
    findings = filing_findings(filing)
    if blocking := [str(finding) for finding in findings if finding.blocks]:
        raise Refusal("\n".join(blocking))
    return len(findings)


def _check_order(filing: Filing, day: date) -> None:
    refuse_unless_happened(day, "The date")
    if day < filing.notice_date:
        deed = "filed" if filing.filed_date else "issued"
        raise Refusal(f"{day} is before {filing} was {deed}, on {filing.notice_date}.")


def _postpone(filing: Filing, effective_date: date) -> None:
    if effective_date <= filing.effective_date:
        raise Refusal(f"The new effective date must be later than {filing.effective_date}.")
    filing.effective_date = effective_date
    filing_stamp(filing)


def _move(filing: Filing, status: str, user: User, deed: str, note: str) -> None:
    filing.status = status
    filing_log(filing, user, f"{deed} {note}".strip())
