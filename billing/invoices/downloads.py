from django.http import HttpResponse

from accesstariff.core.downloads import download
from accesstariff.core.tables.writing import XLSX
from billing.invoices.documents import invoice_pdf, invoice_workbook
from billing.invoices.models import Invoice
from billing.invoices.services import invoice_pdf_write


def pdf_download(invoice: Invoice) -> HttpResponse:
    content = invoice_pdf(invoice) if invoice.is_draft else invoice_pdf_write(invoice=invoice).read_bytes()
    return download(f"{invoice.number or 'draft'}.pdf", content)


def xlsx_download(invoice: Invoice) -> HttpResponse:
    return download(f"{invoice.number or 'draft'}.xlsx", invoice_workbook(invoice), XLSX)
