from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponseBase
from django.utils import timezone
from django_filters import ChoiceFilter
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.exceptions import NotFound

from accesstariff.core.api.deleting import Deletable
from accesstariff.core.api.filters import filterset_for
from accesstariff.core.api.reports import Report
from accesstariff.core.api.requests import ApiRequest
from accesstariff.core.api.resources import PDF, Editable, Resource, download_action
from accesstariff.core.api.serializers import Day, Money, RecordSerializer
from accesstariff.core.output.downloads import csv_download
from accesstariff.core.output.spreadsheets import XLSX
from billing.invoices.forms import SharesForm
from billing.invoices.models import BillMessage, Invoice, InvoiceLine
from billing.invoices.printing.downloads import (
    calls_download,
    data_download,
    issued_pdf_download,
    pdf_download,
    xlsx_download,
)
from billing.invoices.selectors.explanation import line_calls
from billing.invoices.selectors.payment import PAYMENT_FILTERS, PaymentState, by_payment, standings
from billing.invoices.selectors.shares import billed_shares
from billing.usage.selectors.calls import CALL_COLUMNS

FIELDS = (
    "account number status start_date bill_date mailed_date due_date usage recurring one_time "
    "adjustments late_charges taxes total previous_balance activity summary fingerprint issued_at"
)


class InvoiceSerializer(RecordSerializer):
    # A draft and a void invoice have none of these three.
    payment_status = serializers.ChoiceField(
        PaymentState.choices, source="standing.state", read_only=True, allow_null=True
    )
    unpaid = Money(source="standing.unpaid", read_only=True, allow_null=True)
    disputed = Money(source="standing.disputed", read_only=True, allow_null=True)
    message = serializers.CharField(source="heading.message", read_only=True)

    class Meta:
        model = Invoice
        fields = ["id", *FIELDS.split(), "payment_status", "unpaid", "disputed", "message"]
        read_only_fields = FIELDS.split()


class InvoiceFilters(filterset_for(Invoice, FIELDS.split())):  # type: ignore[misc]
    payment = ChoiceFilter(choices=list(PAYMENT_FILTERS.items()), method="by_payment", label="Payment")

    def by_payment(self, invoices: QuerySet[Invoice], name: str, which: str) -> QuerySet[Invoice]:
        return by_payment(invoices, which, timezone.localdate())


class Invoices(Resource):
    route = "invoices"
    model = Invoice
    search = "number account__number account__customer__name"
    read_only = FIELDS
    serializer_class = InvoiceSerializer
    filterset_class = InvoiceFilters

    def get_serializer(self, shown: Any = None, *args: Any, **kwargs: Any) -> Any:
        invoices = [shown] if isinstance(shown, Invoice) else shown or []
        found = standings(invoices, timezone.localdate())
        for invoice in invoices:
            vars(invoice)["standing"] = found.get(invoice.pk)
        return super().get_serializer(shown, *args, **kwargs)

    @download_action(PDF)
    def pdf(self, invoice: Invoice) -> HttpResponseBase:
        return pdf_download(invoice)

    @download_action(PDF)
    def pdf_as_issued(self, invoice: Invoice) -> HttpResponseBase:
        """The file that the customer was sent. For a void invoice, `pdf/` gives one marked VOID instead."""
        return issued_pdf_download(invoice)

    @download_action(XLSX)
    def xlsx(self, invoice: Invoice) -> HttpResponseBase:
        return xlsx_download(invoice)

    @download_action("text/csv")
    def calls(self, invoice: Invoice) -> HttpResponseBase:
        """All the calls behind the bill."""
        return calls_download(invoice)

    @extend_schema(responses={(200, "application/json"): dict})
    @action(detail=True)
    def data(self, request: ApiRequest, pk: str) -> HttpResponseBase:
        """The whole bill, with its lines and the industry's identifiers."""
        return data_download(self.get_object())


class InvoiceLines(Resource):
    route = "invoice-lines"
    model = InvoiceLine
    read_only = (
        "invoice section heading description amount period jurisdiction office rate_code usoc quantity unit "
        "multiplier price citation revision federal_revision factors steps corrects"
    )

    @download_action("text/csv")
    def calls(self, line: InvoiceLine) -> HttpResponseBase:
        if line.calls is None:
            raise NotFound("This line is not for calls.")
        return csv_download(f"calls-{line.pk}.csv", CALL_COLUMNS, line_calls(line))


class BillMessages(Editable, Deletable):
    route = "bill-messages"
    model = BillMessage
    search = "text account__number"
    fields = "carrier account text start_date end_date"


class BilledShareSerializer(serializers.Serializer):
    meet_point = serializers.IntegerField(source="point.pk")
    company = serializers.CharField(source="point.company")
    invoice = serializers.IntegerField(source="invoice_id")
    number = serializers.CharField()
    bill_date = Day()
    amount = Money()


class BilledShares(Report):
    """What each issued bill charged for another company, newest first."""

    route = "billed-shares"
    shown_by = Invoice
    filters = SharesForm
    serializer_class = BilledShareSerializer

    def page(self, **chosen: Any) -> Any:
        shares: Any = billed_shares(self.request.user, **chosen)
        return self.paginate_queryset(shares)


RESOURCES = [Invoices, InvoiceLines, BillMessages, BilledShares]
