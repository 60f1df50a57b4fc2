"""What the screens, the API and the portal hand out."""

from datetime import date
from tempfile import TemporaryFile

from django.http import FileResponse, Http404, HttpResponseBase
from django.utils import timezone

from accesstariff.core.db.records import visible
from accesstariff.core.output.downloads import download, xlsx_download
from accesstariff.core.users import User
from billing.invoices.selectors import issued_invoices
from billing.receivables.models import Dispute, DisputeLetter, Notice
from billing.receivables.models.disputes import ClaimSheet
from billing.receivables.printing.letters import dispute_letter, statement_letter
from billing.receivables.selectors.claim_sheets import sheet_answered
from billing.receivables.services.delivery import invoices_zip
from carriers.accounts.models import Account


def statement_download(account: Account) -> HttpResponseBase:
    today = timezone.localdate()
    return download(f"statement-{account.number}-{today}.pdf", statement_letter(account, today).pdf())


def notice_download(notice: Notice) -> HttpResponseBase:
    return download(f"notice-{notice.account.number}-{notice.mailed_date}.pdf", notice.letter.pdf())


def filed_letter_download(filed: DisputeLetter) -> HttpResponseBase:
    return download(f"dispute-{filed.dispute.bill.reference}-{filed.letter.dated}.pdf", filed.letter.pdf())


def dispute_download(dispute: Dispute) -> HttpResponseBase:
    """The latest letter on file. With none, it is written from the dispute as it stands."""
    if filed := dispute.letters.last():
        return filed_letter_download(filed)
    letter = dispute_letter(dispute, dispute.decided_date or dispute.replied_date or timezone.localdate())
    return download(f"dispute-{dispute.bill.reference}.pdf", letter.pdf())


def answers_download(sheet: ClaimSheet) -> HttpResponseBase:
    return xlsx_download(sheet.answer_name, sheet_answered(sheet))


def run_download(mailed: date, user: User) -> HttpResponseBase:
    """The invoices of a mailing date that `user` may see, in one ZIP file."""
    if not (invoices := visible(issued_invoices(), user).filter(mailed_date=mailed)):
        raise Http404(f"No invoice has the mailing date {mailed}.")
    archive = TemporaryFile()  # noqa: SIM115 (the response closes it)
    invoices_zip(invoices=invoices, into=archive)
    archive.seek(0)
    return FileResponse(archive, as_attachment=True, filename=f"invoices-{mailed}.zip")
