"""Getting invoices to customers."""

from collections.abc import Iterable
from typing import IO, Any
from zipfile import ZipFile

from accesstariff.core.errors import Refusal
from accesstariff.core.letters import long_date
from accesstariff.core.mail import MailFailure, mail_send
from accesstariff.core.money import dollars
from billing.invoices.documents import invoice_workbook
from billing.invoices.models import Invoice
from billing.invoices.services import invoice_pdf_write
from billing.receivables.models import Delivery


def invoice_send(*, invoice: Invoice, user: Any = None) -> Delivery:
    """Mail an invoice to its account's address. A failure is logged, and not raised."""
    if invoice.status != Invoice.Status.ISSUED:
        raise Refusal(f"{invoice} is a draft, or is void.")
    account, carrier = invoice.account, invoice.heading.carrier
    delivery = Delivery(invoice=invoice, recipient=account.email, sent_by=user)
    body = (
        f"{invoice} for account {account.number} is attached, as a PDF and as a workbook.\n\n"
        f"New charges: {dollars(invoice.total)}, due {long_date(invoice.due_date)}\n"
        f"Amount due: {dollars(invoice.amount_due)}\n\n"
        f"Please give the invoice number with your payment.\n\n{carrier.name}\n{carrier.address}\n"
    )
    try:
        mail_send(
            to=account.email,
            subject=f"{invoice} from {carrier.name}",
            body=body,
            sender_name=carrier.name,
            reply_to=account.carrier.email,
            files=_files(invoice),
        )
    except MailFailure as failure:
        delivery.error = str(failure)
    delivery.save()
    return delivery


def invoices_zip(*, invoices: Iterable[Invoice], into: IO[bytes]) -> None:
    with ZipFile(into, "w") as archive:
        for invoice in invoices:
            for name, content in _files(invoice).items():
                archive.writestr(name, content)


def _files(invoice: Invoice) -> dict[str, bytes]:
    return {
        f"{invoice.number}.pdf": invoice_pdf_write(invoice=invoice).read_bytes(),
        f"{invoice.number}.xlsx": invoice_workbook(invoice),
    }
