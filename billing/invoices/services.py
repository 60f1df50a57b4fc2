from collections.abc import Sequence
from pathlib import Path
from typing import Any

from django.db import transaction
from django.utils import timezone

from accesstariff.core.errors import Refusal
from accesstariff.core.files import write_whole
from billing.invoices.documents import invoice_pdf
from billing.invoices.models import Invoice, InvoiceCounter, InvoiceLine
from billing.rating.lines import Line


@transaction.atomic
def draft_save(*, invoice: Invoice, lines: Sequence[Line]) -> None:
    """Save a draft. One that has the id of a stored draft replaces it."""
    invoice.save()
    invoice.lines.all().delete()
    InvoiceLine.objects.bulk_create(InvoiceLine.of(line, invoice) for line in lines)


@transaction.atomic
def invoice_number(*, invoice: Invoice, user: Any = None) -> None:
    """Give a draft its carrier's next number, which makes it final."""
    counter, _ = InvoiceCounter.objects.select_for_update().get_or_create(carrier=invoice.account.carrier)
    invoice.number, invoice.status = str(counter), Invoice.Status.ISSUED
    invoice.issued_at, invoice.issued_by = timezone.now(), user
    invoice.save()
    counter.next_number += 1
    counter.save()


def invoice_pdf_write(*, invoice: Invoice, afresh: bool = False) -> Path:
    """The issued invoice's PDF, written if it is not there. `afresh` replaces what an undone issue left."""
    path = invoice.pdf_path
    try:
        if afresh or not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            write_whole(path, invoice_pdf(invoice))
    except OSError as error:
        cause = f"{invoice} is issued, but its PDF could not be written: {error.strerror}."
        raise Refusal(f"{cause} The next bill run writes it.") from None
    return path
