from django.http import HttpResponseBase
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.exceptions import NotFound

from accesstariff.core.api.requests import ApiRequest
from accesstariff.core.api.resources import Resource
from accesstariff.core.output.downloads import csv_download
from accesstariff.core.output.spreadsheets import XLSX
from billing.invoices.models import Invoice, InvoiceLine
from billing.invoices.printing.downloads import issued_pdf_download, pdf_download, xlsx_download
from billing.invoices.selectors.explanation import line_calls
from billing.usage.selectors.calls import CALL_COLUMNS


class Invoices(Resource):
    route = "invoices"
    model = Invoice
    search = "number account__number account__customer__name"
    read_only = (
        "account number status start_date bill_date mailed_date due_date usage recurring one_time "
        "adjustments late_charges taxes total previous_balance activity summary fingerprint issued_at"
    )

    @extend_schema(responses={(200, "application/pdf"): bytes})
    @action(detail=True)
    def pdf(self, request: ApiRequest, pk: str) -> HttpResponseBase:
        return pdf_download(self.get_object())

    @extend_schema(responses={(200, "application/pdf"): bytes})
    @action(detail=True, url_path="pdf-as-issued")
    def pdf_as_issued(self, request: ApiRequest, pk: str) -> HttpResponseBase:
        """The file that the customer was sent. For a void invoice, `pdf/` gives one marked VOID instead."""
        return issued_pdf_download(self.get_object())

    @extend_schema(responses={(200, XLSX): bytes})
    @action(detail=True)
    def xlsx(self, request: ApiRequest, pk: str) -> HttpResponseBase:
        return xlsx_download(self.get_object())


class InvoiceLines(Resource):
    route = "invoice-lines"
    model = InvoiceLine
    read_only = (
        "invoice section heading description amount period jurisdiction office rate_code usoc quantity unit "
        "multiplier price citation revision federal_revision factors steps corrects"
    )

    @extend_schema(responses={(200, "text/csv"): str})
    @action(detail=True)
    def calls(self, request: ApiRequest, pk: str) -> HttpResponseBase:
        line = self.get_object()
        if line.calls is None:
            raise NotFound("This line is not for calls.")
        return csv_download(f"calls-{line.pk}.csv", CALL_COLUMNS, line_calls(line))


RESOURCES = [Invoices, InvoiceLines]
