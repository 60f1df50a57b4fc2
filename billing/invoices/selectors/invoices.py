from django.db.models import QuerySet

from billing.invoices.models import Invoice
from billing.rating.lines import Section


def issued_invoices() -> QuerySet[Invoice]:
    return Invoice.objects.filter(status=Invoice.Status.ISSUED)


def invoice_json(invoice: Invoice) -> dict[str, str | None]:
    """The invoice as the commands print it with --json."""
    amounts = (*Section, "total", "previous_balance", "amount_due")
    return {
        "account": invoice.heading.account,
        "number": invoice.number or None,
        "status": invoice.status,
        "bill_date": invoice.bill_date.isoformat(),
        "due_date": invoice.due_date.isoformat(),
        "pdf": None if invoice.is_draft else str(invoice.pdf_path),
        **{name: f"{getattr(invoice, name):.2f}" for name in amounts},
    }


def invoice_text(invoice: Invoice) -> str:
    """The invoice as a line of a command's output."""
    return (
        f"{invoice.number or 'draft':<20} {invoice.heading.account:<14} {invoice.bill_date}"
        f"  due {invoice.due_date} {invoice.total:>14,.2f}"
    )
