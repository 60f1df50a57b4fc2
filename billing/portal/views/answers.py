"""What became of the things that a customer sent."""

from django.contrib import messages
from django.http import Http404, HttpResponseBase
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from accesstariff.core.models import Attachment
from accesstariff.core.values.errors import Refusal
from accesstariff.core.web.attachments import attachment_download
from billing.portal.models import Submission
from billing.portal.selectors.visitors import own_files
from billing.portal.services.sending import submission_withdraw
from billing.portal.views.gate import PortalRequest, signed_in
from billing.portal.views.pages import page_of, show
from billing.receivables.models import Dispute, DisputeLetter
from billing.receivables.printing.downloads import answers_download, filed_letter_download
from billing.receivables.selectors.claim_sheets import row_answer, sheet_rows


@signed_in()
def submissions(request: PortalRequest) -> HttpResponseBase:
    sent = request.visitor.submissions.select_related("account", "dispute", "outage")
    return show(request, "submissions", "What you sent", pager=page_of(request, sent))


@signed_in("{submission}")
def submission_page(request: PortalRequest, submission: Submission) -> HttpResponseBase:
    rows = sheet_rows(submission.sheet) if submission.sheet else []
    return show(
        request,
        "submission",
        str(submission),
        account=submission.account,
        submission=submission,
        dispute=submission.dispute,
        outage=submission.outage,
        files=own_files(submission),
        rows=[(row.dispute, row_answer(row)) for row in rows],
    )


@signed_in("{submission}: {attachment}", is_download=True)
def file(request: PortalRequest, submission: Submission, attachment: Attachment) -> HttpResponseBase:
    return attachment_download(attachment)


@signed_in("{submission}: answers", is_download=True)
def answered_sheet(request: PortalRequest, submission: Submission) -> HttpResponseBase:
    if submission.sheet is None:
        raise Http404
    return answers_download(submission.sheet)


@signed_in()
@require_POST
def withdraw(request: PortalRequest, submission: Submission) -> HttpResponseBase:
    try:
        submission_withdraw(submission=submission, grant=request.visitor.grant_for(submission.account))
        messages.success(request, f"{submission} is withdrawn.")
    except Refusal as refusal:
        messages.error(request, str(refusal))
    return redirect("portal:submission", submission.pk)


@signed_in()
def disputes(request: PortalRequest) -> HttpResponseBase:
    rows = request.visitor.disputes.select_related("account", "bill")
    return show(request, "disputes", "Disputes", pager=page_of(request, rows))


@signed_in("{dispute}")
def dispute_page(request: PortalRequest, dispute: Dispute) -> HttpResponseBase:
    return show(request, "dispute", str(dispute), account=dispute.account, dispute=dispute)


@signed_in("{dispute}: {letter}", is_download=True)
def letter_pdf(request: PortalRequest, dispute: Dispute, letter: DisputeLetter) -> HttpResponseBase:
    return filed_letter_download(letter)
