"""A quarter's request for a report, and the customer's answer to it."""

from collections.abc import Sequence
from typing import Any

from django.db import transaction

from accesstariff.core.output.attachments import uploads_attach
from accesstariff.core.values.errors import Refusal
from carriers.accounts.selectors.books import terms_book
from carriers.jurisdiction.models import FactorReport, ReportRequest
from carriers.jurisdiction.selectors.reports import report_flags, same_key
from carriers.jurisdiction.selectors.standings import COUNTING
from carriers.jurisdiction.services.reports import account_lock, report_mark

State = FactorReport.State


def request_open(*, request: ReportRequest) -> ReportRequest:
    """The saved record for a request that may be unsaved."""
    return ReportRequest.objects.get_or_create(
        account=request.account, quarter_date=request.quarter_date, defaults={"due_date": request.due_date}
    )[0]


def request_lock(request: ReportRequest) -> ReportRequest:
    """The request as it now stands, under its account's lock."""
    account_lock(request.account_id)
    return ReportRequest.objects.get(pk=request.pk)


@transaction.atomic
def links_revoke(*, request: ReportRequest) -> None:
    request = request_lock(request)
    request.link_version += 1
    request.save()


@transaction.atomic
def answer_submit(
    *, request: ReportRequest, reports: Sequence[FactorReport], uploads: Sequence[Any] = ()
) -> None:
    """Take the unsaved reports of the customer's form. With no flag among them, they count at once."""
    request = request_lock(request)
    if request.answers.filter(state__in=COUNTING).exists():
        raise Refusal("This report has been sent already.")
    for report in reports:
        report.request = request
        report.account = request.account
        report.quarter_date = request.quarter_date
        report.state = State.PENDING
        report.full_clean()
        report.save()
    uploads_attach(record=request, uploads=list(uploads))
    book = terms_book(request.account, request.due_date)
    if not any(report_flags(report, book) for report in reports):
        answer_accept(request=request)


@transaction.atomic
def answer_accept(*, request: ReportRequest) -> None:
    """It keeps the date on which it was sent in, and replaces what staff entered for that day."""
    for report in _pending(request):
        for twin in same_key(report).filter(state=State.ACCEPTED):
            if twin.covered == report.covered:
                report_mark(twin, State.WITHDRAWN, "The customer's own answer replaced it.")
        report_mark(report, State.ACCEPTED)


@transaction.atomic
def answer_reject(*, request: ReportRequest, reason: str) -> None:
    """The customer's form opens again."""
    for report in _pending(request):
        report_mark(report, State.REJECTED, reason)


def _pending(request: ReportRequest) -> list[FactorReport]:
    if not (pending := list(request_lock(request).answers.filter(state=State.PENDING))):
        raise Refusal("No answer is waiting for review.")
    return pending
